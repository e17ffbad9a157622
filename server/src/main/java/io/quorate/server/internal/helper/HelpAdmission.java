package io.quorate.server.internal.helper;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.help.HelpAnswer;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.NodeStatus;
import io.quorate.server.internal.replica.Replica;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Passes requests to the helper's participant in order of arrival, while the states that they bring
 * into memory fit a bound. That also bounds the work of one turn of the loop. The sessions bound
 * the requests that wait.
 */
final class HelpAdmission {
  private static final long MAX_BYTES = 32 << 20;
  private static final int REQUEST_BYTES = 2 << 10;

  /** A state is in the replicas' replies, in the proposal, and in the answer. */
  private static final int COPIES_OF_STATE = 4;

  /** Only back-off goes by this. A request lasts until its caller withdraws it. */
  private static final long NOMINAL_TIMEOUT_NANOS = SECONDS.toNanos(2);

  private record Waiting(HelpJob job, @Nullable ObjectState expected) {}

  private final EventLoop loop;
  private final Participant participant;
  private final NodeStatus status;
  private final Map<HelpJob, Waiting> waiting = new LinkedHashMap<>();
  private final CoalescedTask admitWaiting;
  private long bytes;

  HelpAdmission(EventLoop loop, Participant participant, NodeStatus status) {
    this.loop = loop;
    this.participant = participant;
    this.status = status;
    this.admitWaiting = new CoalescedTask(loop, this::admitWaiting);
  }

  /** Reads cost their callers little to do directly, so they must not keep commands waiting. */
  boolean hasRoomForReads() {
    return bytes < MAX_BYTES / 2;
  }

  /** See {@link Participant#help}. The job is never answered within this call. */
  void submit(HelpJob job, @Nullable ObjectState expected) {
    if (waiting.isEmpty() && bytes < MAX_BYTES) {
      start(job, expected);
    } else {
      waiting.put(job, new Waiting(job, expected));
      job.onCancel(() -> waiting.remove(job));
    }
  }

  private void admitWaiting() {
    while (!waiting.isEmpty() && bytes < MAX_BYTES) {
      Waiting first = waiting.values().iterator().next();
      waiting.remove(first.job());
      start(first.job(), first.expected());
    }
  }

  private void start(HelpJob job, @Nullable ObjectState expected) {
    long weight = weightOf(job.request());
    bytes += weight;
    PendingCall<HelpAnswer> call =
        new PendingCall<>(
            loop.nanoTime() + NOMINAL_TIMEOUT_NANOS,
            outcome -> {
              bytes -= weight;
              if (!waiting.isEmpty()) {
                admitWaiting.request();
              }
              job.answer(outcome.fold(answer -> answer, HelpAdmission::answerTo));
            });
    job.onCancel(() -> call.abort("it was withdrawn"));
    participant.help(job.request(), job.commands(), expected, call);
  }

  /** The caller then meets the same trouble by itself, and can tell its user what it is. */
  private static HelpAnswer answerTo(Outcome.Failure<?> failure) {
    return failure.kind() == Outcome.Failure.Kind.UNKNOWN
        ? HelpAnswer.Failure.ABANDONED
        : HelpAnswer.Failure.DECLINED;
  }

  /** This node's own copy tells how large the state is likely to be. */
  private long weightOf(HelpRequest request) {
    Replica replica = status.replica();
    long size =
        replica == null
            ? 0
            : replica.peek(new CellKey(CellKind.PROPOSAL, request.name())).value().length;
    long work = 0;
    if (request instanceof HelpRequest.Apply apply) {
      work = Math.min(size * apply.commands().size(), HelpRequest.MAX_WORK_BYTES);
      for (byte[] command : apply.commands()) {
        size += command.length;
      }
    }
    return REQUEST_BYTES + Math.max(COPIES_OF_STATE * size, work);
  }
}
