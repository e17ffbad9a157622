package io.quorate.construction.internal.type.value;

import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.object.TypeFilter;
import java.util.List;

/** The type behind a key of the key-value store. Its state is the user's bytes. */
public final class ValueType implements ObjectType {
  public static final String NAME = "value";
  public static final TypeFilter FILTER = TypeFilter.exactly(NAME);

  @Override
  public List<String> names() {
    return List.of(NAME);
  }

  @Override
  public String usage() {
    return "It is a key. Use keyValue() in Java, KeyValue in gRPC, or the commands get and put";
  }
}
