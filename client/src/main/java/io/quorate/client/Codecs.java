package io.quorate.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.client.internal.json.JsonCodec;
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
   * A record, or a sealed interface of records, as JSON. This needs {@code
   * com.fasterxml.jackson.core:jackson-databind} on the class path. The type is the class's simple
   * name, so it may move between packages.
   *
   * <p>Components may be {@code java.time} values, optionals, sealed interfaces and exact numbers.
   * A value that would not come back equal is refused with an {@link IllegalArgumentException} that
   * names the component.
   *
   * <p>A component that the stored state lacks reads as zero, null or an empty optional. A stored
   * field that the record lacks is skipped. An operation on an object keeps such fields when it
   * writes, or is refused if it cannot.
   *
   * @throws IllegalArgumentException if the class is neither a record nor a sealed interface
   */
  public static <T> Codec<T> json(Class<T> type) {
    try {
      return JsonCodec.of(type);
    } catch (NoClassDefFoundError e) {
      throw jacksonIsMissing(e);
    }
  }

  /**
   * Any class as JSON, written and read by your own mapper. Values are checked, and unknown fields
   * are kept, as by {@link #json(Class)}. The mapper is not changed.
   *
   * @param mapper a {@code com.fasterxml.jackson.databind.ObjectMapper}. The parameter does not
   *     name that class, so that this one can be used and inspected without Jackson.
   * @throws IllegalArgumentException if that is not an {@code ObjectMapper} for JSON
   */
  public static <T> Codec<T> json(Class<T> type, Object mapper) {
    try {
      return JsonCodec.of(type, mapper);
    } catch (NoClassDefFoundError e) {
      throw jacksonIsMissing(e);
    }
  }

  private static IllegalStateException jacksonIsMissing(NoClassDefFoundError cause) {
    return new IllegalStateException(
        "Codecs.json needs the dependency com.fasterxml.jackson.core:jackson-databind", cause);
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
