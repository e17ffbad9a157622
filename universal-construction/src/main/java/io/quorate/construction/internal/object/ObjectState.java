package io.quorate.construction.internal.object;

import java.util.Arrays;

/**
 * The state of one object.
 *
 * @param type the name of its sequential type; empty if the object is absent
 * @param bytes the encoded value, which nobody changes
 * @param version rises with every change, deletion included
 * @param fence the highest fencing token that a change has shown, or 0. Every later state inherits
 *     it, whatever the operation says.
 */
@SuppressWarnings("ArrayRecordComponent") // States are compared with isSameAs.
public record ObjectState(String type, byte[] bytes, long version, long fence, Lifetime lifetime) {
  private static final byte[] NO_BYTES = {};

  public ObjectState(String type, byte[] bytes, long version) {
    this(type, bytes, version, 0, Lifetime.UNLIMITED);
  }

  public static ObjectState absent(long version) {
    return new ObjectState("", NO_BYTES, version);
  }

  /** When it is to be deleted, in microseconds since 1970; 0 for never. */
  public long expiresAt() {
    return lifetime.expiresAt();
  }

  public ObjectState withoutBytes() {
    return new ObjectState(type, NO_BYTES, version, fence, lifetime);
  }

  public ObjectState withVersion(long next) {
    return new ObjectState(type, bytes, next, fence, lifetime);
  }

  /** This state, with a fence at least as high as the given one. */
  ObjectState fencedAt(long token) {
    return token <= fence ? this : new ObjectState(type, bytes, version, token, lifetime);
  }

  /**
   * Versions follow the wall clock where they can, so that they also measure the age of receipts.
   */
  long nextVersion(long wallMicros) {
    return Math.max(version + 1, wallMicros);
  }

  public boolean hasExpired(long wallMicros) {
    return expiresAt() != 0 && expiresAt() <= wallMicros;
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

  /** Two rival proposals can have the same version, so the version alone does not tell. */
  public boolean isSameAs(ObjectState other) {
    return version == other.version
        && fence == other.fence
        && lifetime.equals(other.lifetime)
        && type.equals(other.type)
        && Arrays.equals(bytes, other.bytes);
  }
}
