package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Result;
import io.quorate.bench.paxos.wire.Submission;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * The clients that are connected to one member. It tells them whether the member leads, and routes
 * each result to the stream of the client that asked.
 */
final class ClientRegistry implements StateMachine.ResultListener {
  private static final int MAX_STREAMS = 4096;

  private final BiConsumer<ClientStream, Submission> submit;
  private final Set<ClientStream> streams = new LinkedHashSet<>();
  private final Map<Long, ClientStream> byClient = new HashMap<>();
  private long leaderBallot;

  ClientRegistry(BiConsumer<ClientStream, Submission> submit) {

    this.submit = submit;
  }

  ClientStream register(ClientStream stream) {
    streams.add(stream);
    if (streams.size() > MAX_STREAMS) {
      stream.disconnect("too many clients");
    }
    stream.onReady();
    return stream;
  }

  /** The ballot under which this member leads, or zero. */
  long leaderBallot() {
    return leaderBallot;
  }

  void announceLeadership(long ballot) {
    leaderBallot = ballot;
    streams.forEach(ClientStream::onReady);
  }

  void submit(ClientStream stream, Submission submission) {
    byClient.put(stream.client(), stream);
    submit.accept(stream, submission);
  }

  void unregister(ClientStream stream) {
    streams.remove(stream);
    byClient.remove(stream.client(), stream);
  }

  @Override
  public void onResults(long client, List<Result> results) {
    ClientStream stream = byClient.get(client);
    if (stream != null) {
      stream.answer(results);
    }
  }
}
