package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.help.HelperLink;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.construction.internal.object.BlockedByTransaction;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.UnreadableState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The calls of one participant that go into one proposal, its own or a helper's. A {@link Proposer}
 * or a {@link Delegator} drives it, and either may pass it to the other.
 *
 * <p>A batch waits for one thing at a time: an answer, a back-off, or the user's code. It is over
 * when it has been completed or all its calls have been aborted, and whatever it waited for is then
 * cancelled.
 */
final class Batch {
  private final ParticipantContext context;
  private final ObjectQueue queue;
  private final BlockedCalls blockedCalls;
  private final Runnable onOver;
  private final List<Invocation<?>> invocations = new ArrayList<>(2);
  private final UnresolvedAttempts unresolved = new UnresolvedAttempts();

  private Cancellable awaited = Cancellable.NOTHING;

  /** The last run of the user's code. It is dropped when another call joins the batch. */
  private @Nullable BatchResult latest;

  private long userCodeNanos;

  /** During a back-off, what runs when it ends, and when that is. */
  private @Nullable Runnable retry;

  private long retryAt;
  private int aborted;
  private boolean over;
  private boolean staysDirect;

  Batch(ParticipantContext context, ObjectQueue queue, BlockedCalls blockedCalls, Runnable onOver) {
    this.blockedCalls = blockedCalls;
    this.context = context;
    this.queue = queue;
    this.onOver = onOver;
    // The cluster's own objects decide who its nodes are, so they do not depend on any one of them.
    this.staysDirect = ObjectNames.isReserved(queue.name());
  }

  /**
   * Takes in the calls that wait, unless an attempt is unresolved. Its results would be only for
   * its own calls.
   */
  void admitWaiting() {
    if (!unresolved.isEmpty()) {
      return;
    }
    Cancellable onAbort = this::onAbort;
    for (Invocation<?> next = queue.poll(); next != null; next = queue.poll()) {
      next.call().onCancel(onAbort);
      invocations.add(next);
      staysDirect |= next.operation() instanceof Participant.Refresh;
      latest = null;
    }
    Contention contention = context.contention().get(queue.name());
    if (contention != null && contention.givenUpRound != 0 && !isReadOnly()) {
      unresolved.add(new Attempt.GivenUp(contention.givenUpRound));
      contention.givenUpRound = 0;
    }
  }

  /** The calls that have not ended, oldest first. */
  List<Invocation<?>> open() {
    List<Invocation<?>> open = new ArrayList<>(invocations);
    open.removeIf(invocation -> invocation.call().hasEnded());
    return open;
  }

  boolean isOver() {
    return over;
  }

  boolean isEmpty() {
    return invocations.isEmpty();
  }

  boolean isReadOnly() {
    return all(Operation::isReadOnly);
  }

  /** Whether a read may be all that it needs. */
  boolean mayChangeNothing() {
    return unresolved.isEmpty()
        && all(operation -> operation.isReadOnly() || operation.isConditional());
  }

  /** Whether an update of it has to run in this process. */
  boolean needsTurn() {
    return !all(
        operation ->
            !operation.runsUserCode()
                && (operation.isReadOnly() || operation.asRemoteCommand() != null));
  }

  /** Whether it has a step of a transaction, for which other clients may be waiting. */
  boolean changesMarks() {
    return !all(operation -> operation.isReadOnly() || !operation.handlesMarks());
  }

  boolean yieldsToRivals() {
    return all(Operation::yieldsToRivals);
  }

  /** Its next proposal needs a round above this one. */
  long afterRound() {
    long round = 0;
    for (Invocation<?> invocation : invocations) {
      if (invocation.operation() instanceof HelpedOperation helped) {
        round = Math.max(round, helped.afterRound());
      }
    }
    return round;
  }

  long shortestTimeoutNanos() {
    long nanos = queue.shortestTimeoutNanos();
    for (Invocation<?> invocation : open()) {
      nanos = Math.min(nanos, invocation.timeoutNanos());
    }
    return nanos;
  }

  /** How long the last run of the user's code took, or 0. */
  long userCodeNanos() {
    return userCodeNanos;
  }

  /** The helper to which it may go now, if there is one. */
  HelperLink.@Nullable Endpoint helper() {
    return staysDirect ? null : context.helpers().helperFor(queue.name());
  }

  void stayDirect() {
    staysDirect = true;
  }

  // Attempts.

  UnresolvedAttempts unresolved() {
    return unresolved;
  }

  /** To be called once it is certain that no attempt has applied the open calls, or ever will. */
  void markNotApplied() {
    unresolved.clear();
    invocations.forEach(invocation -> invocation.call().markUnsent());
  }

  /** Ends the calls as unknown whose receipt is not among these, and may have been trimmed. */
  void abortIfTrimmed(Receipts receipts) {
    if (unresolved.mayBeTrimmedFrom(receipts)) {
      abort(PendingCall::mayApply, "the receipt that would tell has been trimmed");
      unresolved.clear();
    }
  }

  // Waiting.

  void await(Cancellable answer) {
    awaited = answer;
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

  /** A call that arrives with a short timeout must not spend it on this batch's back-off. */
  private void shortenBackoffFor(Invocation<?> waiting) {
    long nanos = Math.max(0, ContentionBackoff.maxBackoffFor(waiting.timeoutNanos()));
    if (retry != null && !over && nanos < retryAt - context.loop().nanoTime()) {
      awaited.cancel();
      backOff(nanos, retry);
    }
  }

  // Running the calls.

  /**
   * Runs the open calls on a proposal's state, and passes the result on unless the batch is over.
   *
   * @param round see {@link BatchResult#of}
   */
  void evaluate(Proposal base, long round, Consumer<BatchResult> then) {
    // Rivals that only read leave the state as it was. If a slow operation ran again after each
    // of them, it would lose every round.
    if (latest != null && latest.before().isSameAs(base.state()) && !latest.isOutdated()) {
      then.accept(latest);
      return;
    }
    List<Invocation<?>> open = open();
    EventLoop loop = context.loop();
    long now = loop.wallMicros();
    if (all(operation -> !operation.runsUserCode())) {
      then.accept(BatchResult.of(open, base, round, now));
      return;
    }
    runUserCode(
        () -> BatchResult.of(open, base, round, now),
        result -> {
          latest = result;
          evaluate(base, round, then);
        });
  }

  /** Like {@link #evaluate}, on a state that a node has read for us and has checked for expiry. */
  void evaluateFetched(ObjectState committed, Consumer<BatchResult> then) {
    List<Invocation<?>> open = open();
    Supplier<BatchResult> run = () -> BatchResult.of(open, Proposal.holding(committed), 0, 0);
    if (all(operation -> !operation.runsUserCode())) {
      then.accept(run.get());
    } else {
      runUserCode(run, then);
    }
  }

  private void runUserCode(Supplier<BatchResult> run, Consumer<BatchResult> then) {
    EventLoop loop = context.loop();
    long start = loop.nanoTime();
    context
        .userCode()
        .execute(
            () -> {
              BatchResult result = run.get();
              loop.execute(
                  () -> {
                    userCodeNanos = loop.nanoTime() - start;
                    if (!over) {
                      then.accept(result);
                    }
                  });
            });
  }

  // Ending.

  /**
   * Answers the calls that have a result. The others have had no effect, and lead the next batch.
   */
  void complete(BatchResult result) {
    Invariant.check(!over, "a batch ends once");
    over = true;
    Map<PendingCall<?>, BlockedByTransaction> blocked = Map.of();
    for (BatchResult.CallResult<?> callResult : result.calls()) {
      BlockedByTransaction blocker = callResult.blocker();
      if (blocker == null) {
        callResult.deliver();
      } else {
        blocked = blocked.isEmpty() ? new HashMap<>() : blocked;
        blocked.put(callResult.call(), blocker);
      }
    }
    if (result.calls().size() < invocations.size() || !blocked.isEmpty()) {
      passOnOpenCalls(blocked);
    }
    finish();
  }

  private void passOnOpenCalls(Map<PendingCall<?>, BlockedByTransaction> blocked) {
    List<Invocation<?>> left = new ArrayList<>();
    for (Invocation<?> invocation : open()) {
      invocation.call().markUnsent();
      BlockedByTransaction blocker = blocked.get(invocation.call());
      if (blocker == null) {
        left.add(invocation);
      } else {
        blockedCalls.add(queue.name(), invocation, blocker);
      }
    }
    queue.putBack(left);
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

  private void onAbort() {
    if (++aborted == invocations.size() && !over) {
      over = true;
      awaited.cancel();
      if (unresolved.areAnyHelped()) {
        context.contentionOn(queue.name()).givenUpRound = unresolved.lastRound();
      }
      finish();
    }
  }

  private void finish() {
    unresolved.clear();
    onOver.run();
  }

  private boolean all(Predicate<Operation<?>> test) {
    for (Invocation<?> invocation : invocations) {
      if (!invocation.call().hasEnded() && !test.test(invocation.operation())) {
        return false;
      }
    }
    return true;
  }
}
