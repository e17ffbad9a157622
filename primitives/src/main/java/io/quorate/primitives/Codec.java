package io.quorate.primitives;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.function.Function;

/**
 * Turns values into bytes and back, so that they can leave the JVM. A codec must be safe for many
 * threads.
 *
 * @param <T> the type of the values
 */
public interface Codec<T> {
  /**
   * Names the format. A replicated object records this name, and refuses a codec with another, so
   * it has to stay the same for as long as the object exists.
   */
  String type();

  /** Returns bytes that {@link #decode} turns into an equal value. */
  byte[] encode(T value);

  /**
   * Returns the value that the bytes stand for.
   *
   * @throws IllegalArgumentException if they are not in this format
   */
  T decode(byte[] bytes);

  /** Returns the same format under another name, such as the one that a renamed class had. */
  default Codec<T> withType(String type) {
    return of(type, this::encode, this::decode);
  }

  /** Returns a codec made of two functions. */
  static <T> Codec<T> of(String type, Function<? super T, byte[]> encoder, Decoder<T> decoder) {
    requireNonNull(type, "type");
    requireNonNull(encoder, "encoder");
    requireNonNull(decoder, "decoder");
    return new Codec<>() {
      @Override
      public String type() {
        return type;
      }

      @Override
      public byte[] encode(T value) {
        return encoder.apply(value);
      }

      @Override
      public T decode(byte[] bytes) {
        try {
          return decoder.decode(bytes);
        } catch (IOException e) {
          throw new IllegalArgumentException("not a valid " + type + ": " + e.getMessage(), e);
        }
      }
    };
  }

  /** The reading half of a codec. */
  @FunctionalInterface
  interface Decoder<T> {
    /** Returns the value that the bytes stand for, or throws if they are malformed. */
    T decode(byte[] bytes) throws IOException;
  }
}
