package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Answers;
import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.Result;
import io.quorate.bench.paxos.wire.Submission;
import io.quorate.bench.paxos.wire.Writes;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The client's side of the protocol. It listens to every member and submits to the one that leads
 * under the highest ballot. Whenever that changes, or its stream breaks, it submits all open calls
 * again. Streams keep their order and lose nothing without breaking, so it needs no timer of its
 * own.
 */
final class Submitter {
  private static final long MAX_OPEN_BYTES = 8 << 20;

  private static final class OpenCall {
    final Command.Builder command;
    final PendingCall<Result> call;
    int timesSent;

    OpenCall(Command.Builder command, PendingCall<Result> call) {
      this.command = command;
      this.call = call;
    }

    int bytes() {
      return command.getKey().size() + command.getValue().size();
    }
  }

  private final long client;
  private final List<StreamSender<Submission>> members;
  private final CoalescedTask flush;

  /** The ballot under which each member says it leads, or zero. */
  private final long[] leaderBallots;

  /** Calls that have not been sent, and so have no id yet. The caller bounds their number. */
  private final Set<OpenCall> waiting = new LinkedHashSet<>();

  /** Calls that have been sent, in the order of their ids. */
  private final Map<Long, OpenCall> open = new LinkedHashMap<>();

  private final Deque<OpenCall> toResend = new ArrayDeque<>();
  private long openBytes;
  private long nextId = 1;
  private long chosen;
  private long ballot;
  private volatile OptionalInt leader = OptionalInt.empty();

  Submitter(EventLoop loop, long client, List<StreamSender<Submission>> members) {
    this.client = client;
    this.members = members;
    this.leaderBallots = new long[members.size()];
    this.flush = new CoalescedTask(loop, this::flush);
  }

  /** The index of the member that leads, as far as this client knows. Any thread may call this. */
  OptionalInt leader() {
    return leader;
  }

  void start(Command.Builder command, PendingCall<Result> call) {
    OpenCall openCall = new OpenCall(command, call);
    waiting.add(openCall);
    call.onCancel(
        () -> {
          waiting.remove(openCall);
          close(command.getId());
        });
    flush.request();
  }

  /** Returns the listener for the answers on this client's stream to a member. */
  StreamListener<Answers> answersFrom(int member) {
    return new StreamListener<>() {
      @Override
      public void onMessage(Answers answers) {
        chosen = Math.max(chosen, answers.getChosen());
        answers.getResultsList().forEach(Submitter.this::onResult);
        onLeaderBallot(member, answers.getLeading());
      }

      @Override
      public void onReady() {
        flush.request();
      }

      @Override
      public void onBroken() {
        onLeaderBallot(member, 0);
      }
    };
  }

  private void onLeaderBallot(int member, long leaderBallot) {
    leaderBallots[member] = leaderBallot;
    int best = 0;
    for (int i = 1; i < leaderBallots.length; i++) {
      best = leaderBallots[i] > leaderBallots[best] ? i : best;
    }
    if (leaderBallots[best] != ballot) {
      ballot = leaderBallots[best];
      leader = ballot == 0 ? OptionalInt.empty() : OptionalInt.of(best);
      toResend.clear();
      toResend.addAll(open.values());
      flush.request();
    }
  }

  private void onResult(Result result) {
    OpenCall openCall = close(result.getId());
    if (openCall == null) {
      return;
    }
    if (result.getStatus() != Result.Status.STATUS_FORGOTTEN) {
      openCall.call.succeed(result);
    } else if (openCall.timesSent > 1) {
      openCall.call.end(new Outcome.Unknown<>("the cluster has forgotten this client's results"));
    } else {
      // The command was sent only once, and that copy was not applied, so it is safe to submit it
      // under a new id.
      start(openCall.command.clone().clearId(), openCall.call);
    }
  }

  private @Nullable OpenCall close(long id) {
    OpenCall openCall = open.remove(id);
    if (openCall != null) {
      openBytes -= openCall.bytes();
      if (!waiting.isEmpty()) {
        flush.request();
      }
    }
    return openCall;
  }

  private void flush() {
    if (leader.isEmpty()) {
      return;
    }
    StreamSender<Submission> sender = members.get(leader.getAsInt());
    while (sender.isReady()) {
      long settled = open.isEmpty() ? nextId : open.keySet().iterator().next();
      OpenCall openCall = take(settled);
      if (openCall == null) {
        return;
      }
      sender.send(buildSubmission(openCall, settled));
    }
  }

  private Submission buildSubmission(OpenCall first, long settled) {
    Submission.Builder submission = Submission.newBuilder().setBallot(ballot);
    Writes.Builder writes = Writes.newBuilder().setClient(client).setSettled(settled);
    long bytes = 0;
    OpenCall openCall = first;
    while (openCall != null) {
      Command command = openCall.command.build();
      if (SubmissionValidator.isRead(command)) {
        submission.addReads(command);
      } else {
        openCall.call.markSent();
        writes.addCommands(command);
      }
      openCall.timesSent++;
      bytes += openCall.bytes();
      openCall = bytes < WireCodec.TARGET_MESSAGE_BYTES ? take(settled) : null;
    }
    return submission.setWrites(writes).build();
  }

  /** The next call to send, if there is one and the window has room for it. */
  private @Nullable OpenCall take(long settled) {
    for (OpenCall openCall = toResend.poll(); openCall != null; openCall = toResend.poll()) {
      if (open.containsKey(openCall.command.getId())) {
        return openCall;
      }
    }
    if (waiting.isEmpty()
        || nextId - settled >= ClientSessions.WINDOW
        || openBytes > MAX_OPEN_BYTES) {
      return null;
    }
    OpenCall openCall = waiting.iterator().next();
    waiting.remove(openCall);
    openCall.command.setId(nextId).setSince(chosen);
    open.put(nextId++, openCall);
    openBytes += openCall.bytes();
    return openCall;
  }
}
