package io.quorate.construction.internal.type.user;

import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.primitives.Codec;
import java.util.List;

/**
 * The objects of users' own types. A state is what the user's codec wrote, and nodes never read it.
 */
public final class UserType implements ObjectType {
  static final String PREFIX = "object:";

  @Override
  public List<String> names() {
    return List.of(PREFIX);
  }

  /** The type that an object records. The prefix keeps users' names apart from built-in ones. */
  static String nameOf(String prefix, Codec<?> codec) {
    return prefix
        + Limits.checkText("codec's type", codec.type(), Limits.MAX_TYPE_BYTES - prefix.length());
  }
}
