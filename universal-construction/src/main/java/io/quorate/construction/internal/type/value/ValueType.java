package io.quorate.construction.internal.type.value;

import io.quorate.construction.internal.object.ObjectType;
import java.util.List;

/** The type behind a key of the key-value store. Its state is the user's bytes. */
public final class ValueType implements ObjectType {
  public static final String NAME = "value";

  @Override
  public List<String> names() {
    return List.of(NAME);
  }

  @Override
  public boolean isKey() {
    return true;
  }
}
