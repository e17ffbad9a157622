package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.UnreadableState;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The calls of one participant that go into one proposal, and the one event that they wait for. A
 * batch is over when all its calls have ended, by an answer or by being abandoned.
 */
final class Batch {
  private final ObjectQueue queue;
  private final List<Invocation<?>> invocations = new ArrayList<>();
  private Cancellable awaited = Cancellable.NOTHING;
  private @Nullable BatchResult latest;

  /** What follows the back-off that is under way, if one is, and when. */
  private @Nullable Runnable retry;

  private long retryAt;

  private int aborted;
  private int roundTrips;
  private boolean over;
  private boolean checksExpiry = true;

  Batch(ObjectQueue queue) {
    this.queue = queue;
  }

  /** Takes in the calls that have arrived since. Not allowed once there is an attempt. */
  void admitWaiting() {
    Cancellable onAbandon = this::onAbort;
    for (Invocation<?> next = queue.poll(); next != null; next = queue.poll()) {
      next.call().onCancel(onAbandon);
      invocations.add(next);
      latest = null;
    }
  }

  boolean isOver() {
    return over;
  }

  boolean isEmpty() {
    return invocations.isEmpty();
  }

  boolean isReadOnly() {
    for (Invocation<?> invocation : invocations) {
      if (!invocation.operation().isReadOnly()) {
        return false;
      }
    }
    return true;
  }

  boolean takesTurns() {
    return invocations.stream().allMatch(invocation -> invocation.operation().yieldsToRivals());
  }

  long nanosToFirstDeadline(long now) {
    long nanos = queue.nanosToFirstDeadline(now);
    for (Invocation<?> invocation : open()) {
      nanos = Math.min(nanos, invocation.call().deadline() - now);
    }
    return nanos;
  }

  void backOff(long nanos, Runnable then) {
    EventLoop loop = queue.participant().loop();
    retry = then;
    retryAt = loop.nanoTime() + nanos;
    awaited =
        loop.schedule(
            nanos,
            () -> {
              retry = null;
              then.run();
            });
  }

  /** A back-off that suits the batch's own deadlines must not use up a later call's time. */
  void shortenBackoffFor(PendingCall<?> waiting) {
    if (retry != null && !over) {
      long now = queue.participant().loop().nanoTime();
      long nanos = Math.max(0, ContentionBackoff.maxBackoffBefore(waiting.deadline() - now));
      if (nanos < retryAt - now) {
        awaited.cancel();
        backOff(nanos, retry);
      }
    }
  }

  void awaitRoundTrip(Cancellable replies) {
    roundTrips++;
    awaited = replies;
  }

  /** Runs the open calls on a state, and passes the evaluation on unless the batch is over. */
  void evaluate(ObjectState state, Consumer<BatchResult> then) {
    // Rivals that only read leave the state as it was. If a slow operation ran again after each
    // of them, it would lose every round.
    if (latest != null && latest.before().isSameAs(state) && !latest.isOutdated()) {
      then.accept(latest);
      return;
    }
    List<Invocation<?>> open = open();
    EventLoop loop = queue.participant().loop();
    long now = checksExpiry ? loop.wallMicros() : 0;
    if (!runsUserCode(open)) {
      then.accept(BatchResult.of(open, state, now));
      return;
    }
    queue
        .participant()
        .userCode()
        .execute(
            () -> {
              BatchResult result = BatchResult.of(open, state, now);
              loop.execute(() -> onEvaluated(result, then));
            });
  }

  private void onEvaluated(BatchResult result, Consumer<BatchResult> then) {
    if (!over) {
      latest = result;
      evaluate(result.before(), then);
    }
  }

  /** Answers every call that is still open. */
  void complete(BatchResult result) {
    ClientMetrics.Kind kind = isReadOnly() ? ClientMetrics.Kind.READ : ClientMetrics.Kind.UPDATE;
    queue.participant().meters().onBatchCompleted(kind, result.calls().size(), roundTrips);
    for (BatchResult.CallResult<?> answer : result.calls()) {
      answer.deliver();
    }
    finish();
  }

  void abort(Predicate<PendingCall<?>> which, String reason) {
    for (Invocation<?> invocation : open()) {
      if (which.test(invocation.call())) {
        invocation.call().abort(reason);
      }
    }
  }

  /** Ends all calls so that the nodes' own do not come back, as they would after a time-out. */
  void failPermanently(String reason) {
    abort(PendingCall::mayApply, reason);
    for (Invocation<?> invocation : open()) {
      invocation.call().fail(new UnreadableState(reason));
    }
  }

  void abortDenied(Predicate<Operation<?>> which, String reason) {
    for (Invocation<?> invocation : open()) {
      if (which.test(invocation.operation())) {
        invocation.call().abortDenied(reason);
      }
    }
  }

  /** Answers the reads from a state that a node has read, and whose expiry was for it to judge. */
  void completeFrom(ObjectState committed) {
    checksExpiry = false;
    latest = null;
    evaluate(committed, this::complete);
  }

  private void onAbort() {
    if (++aborted == invocations.size()) {
      awaited.cancel();
      finish();
    }
  }

  private void finish() {
    over = true;
    queue.onBatchOver();
  }

  private List<Invocation<?>> open() {
    List<Invocation<?>> open = new ArrayList<>(invocations);
    open.removeIf(invocation -> invocation.call().hasEnded());
    return open;
  }

  private static boolean runsUserCode(List<Invocation<?>> invocations) {
    for (Invocation<?> invocation : invocations) {
      if (invocation.operation().runsUserCode()) {
        return true;
      }
    }
    return false;
  }
}
