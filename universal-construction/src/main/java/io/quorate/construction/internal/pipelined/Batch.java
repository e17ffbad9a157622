package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.UnreadableState;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The calls of one participant that go into one proposal. A batch waits for one thing at a time: a
 * majority's reply, a back-off, or the user's code. It is over when all its calls have ended, with
 * a result or by being aborted, and whatever it waited for is then cancelled.
 */
final class Batch {
  private final ParticipantContext context;
  private final ObjectQueue queue;
  private final Runnable onOver;
  private final List<Invocation<?>> invocations = new ArrayList<>();
  private Cancellable awaited = Cancellable.NOTHING;

  /** The last run of the user's code. It is dropped when another call joins the batch. */
  private @Nullable BatchResult latest;

  /** During a back-off, what runs when it ends, and when that is. */
  private @Nullable Runnable retry;

  private long retryAt;

  private int aborted;
  private int roundTrips;
  private boolean over;
  private boolean checksExpiry = true;

  Batch(ParticipantContext context, ObjectQueue queue, Runnable onOver) {
    this.context = context;
    this.queue = queue;
    this.onOver = onOver;
  }

  /** Takes in the calls that wait. That is not allowed while an earlier proposal is unresolved. */
  void admitWaiting() {
    Cancellable onAbort = this::onAbort;
    for (Invocation<?> next = queue.poll(); next != null; next = queue.poll()) {
      next.call().onCancel(onAbort);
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

  boolean yieldsToRivals() {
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
    EventLoop loop = context.loop();
    queue.onArrival(this::shortenBackoffFor);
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

  /**
   * A call that arrives with an earlier deadline must not spend its time on this batch's back-off.
   */
  private void shortenBackoffFor(PendingCall<?> waiting) {
    if (retry != null && !over) {
      long now = context.loop().nanoTime();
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

  /** Runs the open calls on a state, and passes the result on unless the batch is over. */
  void evaluate(ObjectState state, Consumer<BatchResult> then) {
    // Rivals that only read leave the state as it was. If a slow operation ran again after each
    // of them, it would lose every round.
    if (latest != null && latest.before().isSameAs(state) && !latest.isOutdated()) {
      then.accept(latest);
      return;
    }
    List<Invocation<?>> open = open();
    EventLoop loop = context.loop();
    long now = checksExpiry ? loop.wallMicros() : 0;
    if (!runsUserCode(open)) {
      then.accept(BatchResult.of(open, state, now));
      return;
    }
    context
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
    context.metrics().onBatchCompleted(kind, result.calls().size(), roundTrips);
    for (BatchResult.CallResult<?> callResult : result.calls()) {
      callResult.deliver();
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

  /**
   * Ends all calls with a failure that, unlike a timeout, tells background work not to try again.
   */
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

  /**
   * Answers the reads from a state that a node has read for us. The node has checked its expiry.
   */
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
    Invariant.check(!over, "a batch ends once");
    over = true;
    onOver.run();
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
