package io.quorate.construction.internal.codec;

import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.codec.PreservingCodec.Decoded;
import io.quorate.primitives.Codec;
import java.util.Arrays;
import java.util.Objects;

/**
 * A user's state that has been read in order to be replaced. Every update of a user's object goes
 * through here, so that it keeps unknown fields, and writes nothing when it changes nothing.
 *
 * <p>Arrays are copied in both directions, because a codec may hand the very same one to the user.
 */
public final class StoredState<S> {
  private final Codec<S> codec;
  private final byte[] bytes;
  private final Decoded<S> decoded;

  public StoredState(Codec<S> codec, byte[] bytes) {
    this.codec = codec;
    this.bytes = bytes;
    this.decoded =
        codec instanceof PreservingCodec<S> preserving
            ? preserving.decodeForUpdate(bytes.clone())
            : SkippedFields.decodeWatching(codec, bytes.clone());
  }

  /** Returns the bytes of a state that replaces none. */
  public static <S> byte[] encode(Codec<S> codec, S state) {
    return Limits.checkValue("state", codec.encode(state)).clone();
  }

  /** The state, which the caller may mutate. */
  public S value() {
    return decoded.value();
  }

  /**
   * Returns the bytes to store for {@code next}. If there is nothing to write, they are the very
   * array that was read.
   *
   * @throws IllegalArgumentException if {@code next} is too large, or storing it would lose data
   */
  public byte[] replaceWith(S next) {
    if (isUnchanged(next)) {
      return bytes;
    }
    byte[] after = decoded.encoder().apply(next);
    return Arrays.equals(bytes, after) ? bytes : Limits.checkValue("state", after).clone();
  }

  /** Bytes cannot decide this: another version, or another order of a set, gives other bytes. */
  private boolean isUnchanged(S next) {
    if (!Objects.deepEquals(next, value())) {
      return false;
    }
    // The operation may have mutated the value that it was given, so compare with a fresh one.
    S stored = codec.decode(bytes.clone());
    return StrictEquality.holds(stored, next) || encodeAlike(stored, next);
  }

  private boolean encodeAlike(S stored, S next) {
    byte[] after = codec.encode(next).clone();
    try {
      return Arrays.equals(codec.encode(stored), after);
    } catch (RuntimeException storedIsRefused) {
      return false; // The operation has repaired a state that this codec reads but would not write.
    }
  }
}
