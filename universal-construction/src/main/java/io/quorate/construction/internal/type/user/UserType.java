package io.quorate.construction.internal.type.user;

import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.object.TypeFilter;
import java.util.List;

/**
 * The objects of users' own types. A state is what the user's codec wrote, and nodes never read it.
 */
public final class UserType implements ObjectType {
  static final String PREFIX = "object:";

  /** Matches users' objects, whatever their codecs. */
  public static final TypeFilter FILTER = new TypeFilter(PREFIX, true);

  @Override
  public List<String> names() {
    return List.of(PREFIX);
  }

  @Override
  public String usage() {
    return "Use object(...) or objects(...) with a codec of that type in Java, ObjectGet and"
        + " ObjectPut in gRPC, or the commands get and put --type";
  }

  /** The type that an object records if its codec has this type. */
  public static String nameOf(String codecType) {
    return nameOf(PREFIX, codecType);
  }

  /** The type that an object records. The prefix keeps users' names apart from built-in ones. */
  static String nameOf(String prefix, String codecType) {
    return prefix
        + Limits.checkText("codec's type", codecType, Limits.MAX_TYPE_BYTES - prefix.length());
  }

  /** The codec's type within the type that a user's object or a classic object records. */
  public static String codecTypeOf(String recorded) {
    return recorded.substring(recorded.indexOf(':') + 1);
  }
}
