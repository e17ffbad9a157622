package io.quorate.construction.internal.types;

import io.quorate.construction.Transition;
import java.util.Optional;
import java.util.function.BiFunction;

/** The type behind a key of the key-value store. An absent key shows version 0. */
public final class ValueType {
  public static final String NAME = "value";

  private ValueType() {}

  public static Operation<Optional<State>> get() {
    return Operation.reading(state -> state.existsAs(NAME) ? Optional.of(state) : Optional.empty());
  }

  /** Answers the new version. */
  public static Operation<Long> put(byte[] value) {
    return (state, version) -> {
      state.existsAs(NAME);
      return Transition.to(new State(NAME, value, version), version);
    };
  }

  /** Answers whether the key was there. */
  public static Operation<Boolean> delete() {
    return (state, version) ->
        state.existsAs(NAME)
            ? Transition.to(State.absent(version), true)
            : Transition.to(state, false);
  }

  /** Answers whether it matched, and the version after it. */
  public static <R> Operation<R> compareAndSet(
      long expected, byte[] value, BiFunction<Boolean, Long, R> answer) {
    return (state, version) ->
        versionOf(state) == expected
            ? Transition.to(new State(NAME, value, version), answer.apply(true, version))
            : Transition.to(state, answer.apply(false, versionOf(state)));
  }

  /** Answers whether the key was there, at that version. */
  public static Operation<Boolean> compareAndDelete(long expected) {
    return (state, version) ->
        state.existsAs(NAME) && state.version() == expected
            ? Transition.to(State.absent(version), true)
            : Transition.to(state, false);
  }

  private static long versionOf(State state) {
    return state.existsAs(NAME) ? state.version() : 0;
  }
}
