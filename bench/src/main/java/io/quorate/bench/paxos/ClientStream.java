package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Answers;
import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.Result;
import io.quorate.bench.paxos.wire.Submission;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/**
 * A member's end of the stream from one client. It buffers answers while the stream is not ready,
 * and disconnects a client that lets too many pile up.
 */
final class ClientStream implements StreamListener<Submission> {
  /**
   * Room for a full window of calls, and as many again for calls that the client has given up or
   * sent twice.
   */
  private static final int MAX_BACKLOG = 2 * ClientSessions.WINDOW;

  private final ClientRegistry registry;
  private final Learner learner;
  private final StreamSender<Answers> sender;
  private final Consumer<String> disconnect;
  private final CoalescedTask flush;
  private final Deque<Result> results = new ArrayDeque<>();

  /**
   * Reads whose round has been confirmed. Each is looked up only when its answer is sent, so no
   * values pile up here. Reading a later state is just as linearizable.
   */
  private final Deque<Command> reads = new ArrayDeque<>();

  private long client;
  private long announcedBallot = -1;
  private boolean closed;

  ClientStream(
      EventLoop loop,
      ClientRegistry registry,
      Learner learner,
      StreamSender<Answers> sender,
      Consumer<String> disconnect) {
    this.registry = registry;
    this.learner = learner;
    this.sender = sender;
    this.disconnect = disconnect;
    this.flush = new CoalescedTask(loop, this::flush);
  }

  long client() {
    return client;
  }

  @Override
  public void onMessage(Submission submission) {
    if (closed) {
      return;
    }
    try {
      SubmissionValidator.check(submission, client);
    } catch (IllegalArgumentException e) {
      disconnect(String.valueOf(e.getMessage()));
      return;
    }
    client = submission.getWrites().getClient();
    registry.submit(this, submission);
  }

  @Override
  public void onReady() {
    flush.request();
  }

  @Override
  public void onBroken() {
    closed = true;
    registry.unregister(this);
  }

  void answer(List<Result> more) {
    enqueue(results, more);
  }

  void answerReads(List<Command> confirmed) {
    enqueue(reads, confirmed);
  }

  void disconnect(String why) {
    onBroken();
    disconnect.accept(why);
  }

  private <T> void enqueue(Deque<T> queue, List<T> more) {
    if (closed) {
      return;
    }
    queue.addAll(more);
    flush.request();
    if (results.size() + reads.size() > MAX_BACKLOG) {
      disconnect("the client does not take its answers");
    }
  }

  private void flush() {
    while (!closed
        && (hasAnswers() || announcedBallot != registry.leaderBallot())
        && sender.isReady()) {
      announcedBallot = registry.leaderBallot();
      Answers.Builder answers =
          Answers.newBuilder().setLeading(announcedBallot).setChosen(learner.applied());
      for (long bytes = 0; hasAnswers() && bytes < WireCodec.TARGET_MESSAGE_BYTES; ) {
        Result result = results.isEmpty() ? learner.read(reads.remove()) : results.remove();
        answers.addResults(result);
        bytes += result.getSerializedSize();
      }
      sender.send(answers.build());
    }
  }

  private boolean hasAnswers() {
    return !results.isEmpty() || !reads.isEmpty();
  }
}
