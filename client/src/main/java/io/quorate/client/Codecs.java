package io.quorate.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.construction.internal.cell.Limits;
import io.quorate.primitives.Codec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;

/** Ready-made codecs. {@link Codec#of} makes others. */
public final class Codecs {
  private Codecs() {}

  /** The bytes themselves. */
  public static Codec<byte[]> bytes() {
    return Codec.of("bytes", byte[]::clone, byte[]::clone);
  }

  /** Strings as UTF-8. What UTF-8 cannot hold exactly is refused. */
  public static Codec<String> strings() {
    return Codec.of(
        "string",
        text -> Limits.checkText("string", text, Integer.MAX_VALUE).getBytes(UTF_8),
        Codecs::decodeString);
  }

  /** Longs as eight bytes, most significant first. */
  public static Codec<Long> longs() {
    return Codec.of(
        "long",
        value -> ByteBuffer.allocate(Long.BYTES).putLong(value).array(),
        Codecs::decodeLong);
  }

  /**
   * Protocol Buffers messages, of the caller's own protobuf 3 or 4. The type is the message's full
   * name.
   *
   * @param prototype any message of the type, such as its default instance
   * @throws IllegalArgumentException if that is not a {@code com.google.protobuf.Message}
   */
  public static <M> Codec<M> protobuf(M prototype) {
    return ProtobufCodec.of(prototype);
  }

  /**
   * Records as JSON. This needs {@code com.fasterxml.jackson.core:jackson-databind} on the class
   * path. The type is the record's simple name, so it may move between packages.
   *
   * <p>A component that the stored state lacks reads as zero or null. A stored field that the
   * record lacks is an error, because writing the state back would lose it.
   */
  public static <R extends Record> Codec<R> json(Class<R> type) {
    try {
      return JsonCodec.of(type);
    } catch (NoClassDefFoundError e) {
      throw new IllegalStateException(
          "Codecs.json needs the dependency com.fasterxml.jackson.core:jackson-databind", e);
    }
  }

  private static String decodeString(byte[] bytes) throws CharacterCodingException {
    return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
  }

  private static long decodeLong(byte[] bytes) throws IOException {
    if (bytes.length != Long.BYTES) {
      throw new IOException(bytes.length + " bytes instead of 8");
    }
    return ByteBuffer.wrap(bytes).getLong();
  }
}
