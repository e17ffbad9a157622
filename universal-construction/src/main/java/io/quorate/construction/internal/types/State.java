package io.quorate.construction.internal.types;

import java.util.Arrays;

/**
 * The state of one object.
 *
 * @param type the name of its sequential type; empty if the object is absent
 * @param bytes the encoded value, which nobody changes
 * @param version rises with every change, deletion included
 */
@SuppressWarnings("ArrayRecordComponent") // States are compared with isSameAs.
public record State(String type, byte[] bytes, long version) {
  private static final byte[] NO_BYTES = {};

  public static State absent(long version) {
    return new State("", NO_BYTES, version);
  }

  public boolean isAbsent() {
    return type.isEmpty();
  }

  /**
   * Whether the object exists.
   *
   * @throws TypeMismatch if it exists as another type
   */
  public boolean existsAs(String expected) {
    if (!isAbsent() && !type.equals(expected)) {
      throw new TypeMismatch(type, expected);
    }
    return !isAbsent();
  }

  /** Two lines of states can reach the same version, so the version alone does not tell. */
  public boolean isSameAs(State other) {
    return version == other.version && type.equals(other.type) && Arrays.equals(bytes, other.bytes);
  }
}
