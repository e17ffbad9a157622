package io.quorate.construction.internal.codec;

import io.quorate.primitives.Codec;
import java.util.function.Function;

/**
 * A codec that can carry what it does not understand, such as a field that a newer version of the
 * program added, from a stored state to the next one.
 */
public interface PreservingCodec<T> extends Codec<T> {
  /**
   * A stored value, and the way to write its successor.
   *
   * @param encoder adds what {@code value} lacks of the stored bytes, or throws {@link
   *     IllegalArgumentException} if it cannot
   */
  record Decoded<T>(T value, Function<T, byte[]> encoder) {}

  /** Like {@link #decode}, for a value that may be changed and written back. */
  Decoded<T> decodeForUpdate(byte[] bytes);

  @Override
  default Codec<T> withType(String type) {
    return of(Codec.super.withType(type), this::decodeForUpdate);
  }

  /** Returns {@code codec} with the given way to decode for an update. */
  static <T> PreservingCodec<T> of(Codec<T> codec, Function<byte[], Decoded<T>> decoder) {
    return new PreservingCodec<>() {
      @Override
      public String type() {
        return codec.type();
      }

      @Override
      public byte[] encode(T value) {
        return codec.encode(value);
      }

      @Override
      public T decode(byte[] bytes) {
        return codec.decode(bytes);
      }

      @Override
      public Decoded<T> decodeForUpdate(byte[] bytes) {
        return decoder.apply(bytes);
      }
    };
  }
}
