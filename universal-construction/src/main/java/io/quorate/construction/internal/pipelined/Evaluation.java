package io.quorate.construction.internal.pipelined;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.types.State;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a batch of calls would do, one after the other, to one state. Nothing is settled yet. */
record Evaluation(State before, State after, List<Evaluation.Answer<?>> answers) {
  record Answer<R extends @Nullable Object>(
      Call<R> call, Outcome<R> outcome, boolean changes, long heir) {
    void deliver() {
      call.end(outcome);
    }
  }

  /** Touches no call, so it may run outside the loop. */
  static Evaluation of(List<Invocation<?>> invocations, State before, long wallMicros) {
    List<Answer<?>> answers = new ArrayList<>(invocations.size());
    State state = before;
    for (Invocation<?> invocation : invocations) {
      // Expiry is a change like any other, so no call shows it before it is committed.
      if (state.hasExpired(wallMicros)) {
        state = State.absent(versionAfter(state, wallMicros)).fencedAt(state.fence());
      }
      state = apply(invocation, state, versionAfter(state, wallMicros), answers);
    }
    return new Evaluation(before, state, answers);
  }

  private static long versionAfter(State state, long wallMicros) {
    return Math.max(state.version() + 1, wallMicros);
  }

  private static <R extends @Nullable Object> State apply(
      Invocation<R> invocation, State state, long version, List<Answer<?>> answers) {
    try {
      Transition<State, R> transition = invocation.operation().apply(state, version);
      boolean changes = transition.state().version() != state.version();
      R result = transition.result();
      long heir = invocation.operation().heirAfter(result);
      answers.add(new Answer<>(invocation.call(), new Outcome.Done<>(result), changes, heir));
      return transition.state().fencedAt(state.fence());
    } catch (Throwable thrown) { // Even an Error belongs to this call, not to its neighbours.
      answers.add(new Answer<>(invocation.call(), new Outcome.Threw<>(thrown), false, 0));
      return state;
    }
  }

  boolean changesState() {
    return after.version() != before.version();
  }

  /** The heir that its last call names, or 0. */
  long heir() {
    return answers.isEmpty() ? 0 : answers.get(answers.size() - 1).heir();
  }

  /** Whether it contains the effect of a call whose caller has been told to give up. */
  boolean isOutdated() {
    for (Answer<?> answer : answers) {
      if (answer.changes() && answer.call().hasEnded()) {
        return true;
      }
    }
    return false;
  }
}
