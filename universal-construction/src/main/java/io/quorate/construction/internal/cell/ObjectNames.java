package io.quorate.construction.internal.cell;

import static java.util.Objects.requireNonNull;

import java.util.HexFormat;

/**
 * The rules for names, and every name that is not a user's own. All of those contain NUL. The parts
 * of an object have names that begin with the object's, so that rights on a prefix cover them.
 */
public final class ObjectNames {
  /** The start of the names of the cluster's own objects. */
  public static final String RESERVED = "\0quorate";

  /** The object that decides the next list of members. */
  public static final String MEMBERS = RESERVED + "/members";

  /** The object that records a restore. */
  public static final String RESTORE = RESERVED + "/restore";

  private static final char SEPARATOR = '\0';
  private static final String MEMORY = SEPARATOR + "m";
  private static final String CLASSIC = SEPARATOR + "c";
  private static final String SEGMENT = SEPARATOR + "q";

  private static final int SEGMENT_DIGITS = 32;

  private ObjectNames() {}

  public static boolean isReserved(String name) {
    return name.startsWith(RESERVED);
  }

  /** Whether the name has the form that a queue gives its segments. */
  public static boolean isSegment(String name) {
    int digits = name.length() - SEGMENT_DIGITS;
    return name.startsWith(SEGMENT, digits - SEGMENT.length())
        && name.substring(digits).chars().allMatch(HexFormat::isHexDigit);
  }

  /** Returns the name if a user may use it. */
  public static String checkName(String name) {
    if (requireNonNull(name, "name").isEmpty()) {
      throw new IllegalArgumentException("the name is empty");
    }
    if (isReserved(name)) {
      throw new IllegalArgumentException("names that begin with NUL and \"quorate\" are reserved");
    }
    if (isSegment(name)) {
      throw new IllegalArgumentException(
          "names that end with NUL, \"q\" and 32 hexadecimal digits are reserved");
    }
    return Limits.checkText("name", name, Limits.MAX_NAME_BYTES);
  }

  /** Whether {@link #checkName} accepts the name. */
  public static boolean isValid(String name) {
    try {
      checkName(name);
      return true;
    } catch (IllegalArgumentException refused) {
      return false;
    }
  }

  /** The start of the names of a memory's registers. */
  public static String memoryPrefix(String memory) {
    return memory + MEMORY;
  }

  /** The start of the names of a classic object's registers. */
  public static String classicPrefix(String object) {
    return object + CLASSIC;
  }

  /** The start of the names of a queue's segments. */
  public static String segmentPrefix(String queue) {
    return queue + SEGMENT;
  }

  /**
   * Returns the text if it may follow one of those prefixes. Without NUL, no two owners overlap.
   */
  public static String checkRegisterName(String name) {
    if (name.isEmpty() || name.indexOf(SEPARATOR) >= 0) {
      throw new IllegalArgumentException("a register's name is empty or contains NUL");
    }
    return name;
  }

  /** The user's name of the memory, classic object or queue to which a part belongs. */
  public static String ownerOf(String part) {
    return part.substring(0, part.lastIndexOf(SEPARATOR));
  }

  public static boolean isClassicRegister(String name) {
    return name.startsWith(CLASSIC, name.lastIndexOf(SEPARATOR));
  }
}
