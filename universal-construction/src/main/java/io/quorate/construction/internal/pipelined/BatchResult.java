package io.quorate.construction.internal.pipelined;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.object.ExpiryAndFencing;
import io.quorate.construction.internal.object.ObjectState;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the calls of a batch would do, one after the other, to one state. It counts only once a
 * proposal with it has been committed.
 */
record BatchResult(ObjectState before, ObjectState after, List<BatchResult.CallResult<?>> calls) {
  record CallResult<R extends @Nullable Object>(
      PendingCall<R> call, Outcome<R> outcome, boolean changes, long heir) {
    void deliver() {
      call.end(outcome);
    }
  }

  /** Runs the operations. It changes no {@link PendingCall}, so it may run outside the loop. */
  static BatchResult of(List<Invocation<?>> invocations, ObjectState before, long wallMicros) {
    List<CallResult<?>> calls = new ArrayList<>(invocations.size());
    ObjectState state = before;
    for (Invocation<?> invocation : invocations) {
      state = apply(invocation, ExpiryAndFencing.expire(state, wallMicros), wallMicros, calls);
    }
    return new BatchResult(before, state, calls);
  }

  private static <R extends @Nullable Object> ObjectState apply(
      Invocation<R> invocation, ObjectState state, long wallMicros, List<CallResult<?>> calls) {
    try {
      Transition<ObjectState, R> transition =
          ExpiryAndFencing.apply(invocation.operation(), state, wallMicros);
      boolean changes = transition.state().version() != state.version();
      R result = transition.result();
      long heir = invocation.operation().handOffTarget(result);
      calls.add(new CallResult<>(invocation.call(), new Outcome.Success<>(result), changes, heir));
      return transition.state();
    } catch (Throwable thrown) { // Even an Error belongs to this call, not to its neighbours.
      calls.add(new CallResult<>(invocation.call(), new Outcome.Thrown<>(thrown), false, 0));
      return state;
    }
  }

  boolean changesState() {
    return after.version() != before.version();
  }

  /** The heir that its last call names, or 0. */
  long heir() {
    return calls.isEmpty() ? 0 : calls.get(calls.size() - 1).heir();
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
