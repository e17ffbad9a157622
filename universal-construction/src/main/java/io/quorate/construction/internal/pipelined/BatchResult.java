package io.quorate.construction.internal.pipelined;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.object.BlockedByTransaction;
import io.quorate.construction.internal.object.ExpiryAndFencing;
import io.quorate.construction.internal.object.ObjectState;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What some calls of a batch would do, one after the other, to one state. It counts only once a
 * proposal with it has been committed.
 *
 * @param helped the receipts of the other callers' requests that it applies
 */
record BatchResult(
    ObjectState before,
    ObjectState after,
    List<BatchResult.CallResult<?>> calls,
    List<Receipt> helped) {
  record CallResult<R extends @Nullable Object>(
      PendingCall<R> call, Outcome<R> outcome, boolean changes) {
    /** The transaction that has kept the call from running, if one has. */
    @Nullable BlockedByTransaction blocker() {
      return outcome.isSuccess()
          ? null
          : outcome.fold(result -> null, Outcome.Failure::thrown)
                  instanceof BlockedByTransaction blocked
              ? blocked
              : null;
    }

    void deliver() {
      call.end(outcome);
    }
  }

  /**
   * Runs the operations. It changes no {@link PendingCall}, so it may run outside the loop.
   *
   * @param round that of the proposal which is to carry the result, or 0 if none is
   */
  static BatchResult of(
      List<Invocation<?>> invocations, Proposal base, long round, long wallMicros) {
    List<CallResult<?>> calls = new ArrayList<>(invocations.size());
    List<Receipt> helped = new ArrayList<>();
    ObjectState state = base.state();
    for (Invocation<?> invocation : invocations) {
      state =
          invocation.operation() instanceof HelpedOperation request
              ? request.run(state, base, round, calls, helped)
              : apply(invocation, ExpiryAndFencing.expire(state, wallMicros), wallMicros, calls);
    }
    return new BatchResult(base.state(), state, calls, helped);
  }

  /** Runs one operation, adds its result to the list, and returns the state after it. */
  static <R extends @Nullable Object> ObjectState apply(
      Invocation<R> invocation, ObjectState state, long leastVersion, List<CallResult<?>> calls) {
    try {
      Transition<ObjectState, R> transition =
          ExpiryAndFencing.apply(invocation.operation(), state, leastVersion);
      boolean changes = transition.state().differsFrom(state);
      calls.add(
          new CallResult<>(invocation.call(), new Outcome.Success<>(transition.result()), changes));
      return transition.state();
    } catch (Throwable thrown) { // Even an Error belongs to this call, not to its neighbours.
      calls.add(new CallResult<>(invocation.call(), new Outcome.Thrown<>(thrown), false));
      return state;
    }
  }

  boolean changesState() {
    return after.differsFrom(before);
  }

  /** Whether it changes more than marks, and so needs a receipt. */
  boolean movesVersion() {
    return after.version() != before.version();
  }

  /** To be called before anything that carries these results is sent. */
  void markSent() {
    for (CallResult<?> call : calls) {
      if (call.changes()) {
        call.call().markSent();
      }
    }
  }

  /** Whether it holds the change of a call that has ended since, and so must not be proposed. */
  boolean isOutdated() {
    for (CallResult<?> call : calls) {
      if (call.changes() && call.call().hasEnded()) {
        return true;
      }
    }
    return false;
  }
}
