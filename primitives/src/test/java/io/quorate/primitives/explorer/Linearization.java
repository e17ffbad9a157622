package io.quorate.primitives.explorer;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;

/** Tries every order of a handful of calls against a sequential type. */
record Linearization<S>(BiFunction<S, Object, S> next, BiFunction<S, Object, Object> result) {
  boolean exists(S state, List<ExploredCall> calls) {
    if (calls.stream().noneMatch(ExploredCall::returned)) {
      return true;
    }
    for (ExploredCall first : calls) {
      if (calls.stream().noneMatch(call -> call.precedes(first)) && fits(state, first)) {
        List<ExploredCall> rest = new ArrayList<>(calls);
        rest.remove(first);
        if (exists(next.apply(state, first.label()), rest)) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean fits(S state, ExploredCall call) {
    return !call.returned() || Objects.equals(call.result(), result.apply(state, call.label()));
  }
}
