package io.quorate.construction.internal.type.value;

import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import java.util.Optional;

/** The type behind a key of the key-value store. An absent key shows version 0. */
public final class ValueType {
  public static final String NAME = "value";

  private ValueType() {}

  public static Operation<Optional<ObjectState>> get() {
    return Operation.reading(state -> state.existsAs(NAME) ? Optional.of(state) : Optional.empty());
  }

  static long versionOf(ObjectState state) {
    return state.existsAs(NAME) ? state.version() : 0;
  }
}
