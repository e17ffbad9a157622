package io.quorate.construction.internal.pipelined;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.object.ExpiryAndFencing;
import io.quorate.construction.internal.object.ObjectState;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a batch of calls would do, one after the other, to one state. Nothing is settled yet. */
record BatchResult(ObjectState before, ObjectState after, List<BatchResult.CallResult<?>> calls) {
  record CallResult<R extends @Nullable Object>(
      PendingCall<R> call, Outcome<R> outcome, boolean changes, long heir) {
    void deliver() {
      call.end(outcome);
    }
  }

  /** Touches no call, so it may run outside the loop. */
  static BatchResult of(List<Invocation<?>> invocations, ObjectState before, long wallMicros) {
    List<CallResult<?>> answers = new ArrayList<>(invocations.size());
    ObjectState state = before;
    for (Invocation<?> invocation : invocations) {
      state = apply(invocation, ExpiryAndFencing.expire(state, wallMicros), wallMicros, answers);
    }
    return new BatchResult(before, state, answers);
  }

  private static <R extends @Nullable Object> ObjectState apply(
      Invocation<R> invocation, ObjectState state, long wallMicros, List<CallResult<?>> answers) {
    try {
      Transition<ObjectState, R> transition =
          ExpiryAndFencing.apply(invocation.operation(), state, wallMicros);
      boolean changes = transition.state().version() != state.version();
      R result = transition.result();
      long heir = invocation.operation().handOffTarget(result);
      answers.add(
          new CallResult<>(invocation.call(), new Outcome.Success<>(result), changes, heir));
      return transition.state();
    } catch (Throwable thrown) { // Even an Error belongs to this call, not to its neighbours.
      answers.add(new CallResult<>(invocation.call(), new Outcome.Thrown<>(thrown), false, 0));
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

  /** Whether it contains the effect of a call whose caller has been told to give up. */
  boolean isOutdated() {
    for (CallResult<?> answer : calls) {
      if (answer.changes() && answer.call().hasEnded()) {
        return true;
      }
    }
    return false;
  }
}
