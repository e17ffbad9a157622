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
public record ObjectState(
    String type,
    byte[] bytes,
    long version,
    long fence,
    Lifetime lifetime,
    TransactionMarks marks) {
  private static final byte[] NO_BYTES = {};
  private static final byte[] UNWRITTEN = {1};

  public ObjectState(String type, byte[] bytes, long version, long fence, Lifetime lifetime) {
    this(type, bytes, version, fence, lifetime, TransactionMarks.NONE);
  }

  public ObjectState(String type, byte[] bytes, long version) {
    this(type, bytes, version, 0, Lifetime.UNLIMITED);
  }

  public static ObjectState absent(long version) {
    return new ObjectState("", NO_BYTES, version);
  }

  /**
   * The state of an object of which nothing is stored. It differs from a tombstone that happens to
   * have this version, so a transaction can tell that the name was used between two of its reads.
   */
  public static ObjectState unwritten(long floor) {
    return new ObjectState("", UNWRITTEN, floor);
  }

  /** When it is to be deleted, in microseconds since 1970; 0 for never. */
  public long expiresAt() {
    return lifetime.expiresAt();
  }

  public ObjectState withoutBytes() {
    return isAbsent() ? this : new ObjectState(type, NO_BYTES, version, fence, lifetime, marks);
  }

  public ObjectState withVersion(long next) {
    return new ObjectState(type, isAbsent() ? NO_BYTES : bytes, next, fence, lifetime, marks);
  }

  public ObjectState withMarks(TransactionMarks next) {
    return new ObjectState(type, bytes, version, fence, lifetime, next);
  }

  /** This state, with a fence at least as high as the given one. */
  public ObjectState fencedAt(long token) {
    return token <= fence ? this : new ObjectState(type, bytes, version, token, lifetime, marks);
  }

  /**
   * Versions follow the wall clock where they can, so that they also measure the age of receipts.
   */
  long nextVersion(long wallMicros) {
    return Math.max(version + 1, wallMicros);
  }

  /** An object with an intent cannot change, and so expires only once that is resolved. */
  public boolean hasExpired(long wallMicros) {
    return expiresAt() != 0 && expiresAt() <= wallMicros && marks.intent() == null;
  }

  /** Whether nothing has been written since the floor, which is then its version. */
  public boolean isUnwritten() {
    return isAbsent() && bytes.length > 0;
  }

  /** Whether an operation that made this state from the other has to be committed. */
  public boolean differsFrom(ObjectState before) {
    return version != before.version || !marks.isSameAs(before.marks);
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
        && marks.isSameAs(other.marks)
        && type.equals(other.type)
        && Arrays.equals(bytes, other.bytes);
  }
}
