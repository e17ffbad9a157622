package io.quorate.primitives;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Codecs for the values that registers usually hold, and ways to combine them. */
public final class RegisterCodecs {
  /** One byte. */
  public static final Codec<Boolean> BOOLEAN =
      Codec.of("boolean", b -> new byte[] {(byte) (b ? 1 : 0)}, b -> exactly(1, b).get() != 0);

  /** Four bytes, big-endian. */
  public static final Codec<Integer> INT =
      Codec.of("int", n -> ByteBuffer.allocate(4).putInt(n).array(), b -> exactly(4, b).getInt());

  /** Eight bytes, big-endian. */
  public static final Codec<Long> LONG =
      Codec.of(
          "long", n -> ByteBuffer.allocate(8).putLong(n).array(), b -> exactly(8, b).getLong());

  /** UTF-8. */
  public static final Codec<String> STRING =
      Codec.of("string", s -> s.getBytes(UTF_8), b -> new String(b, UTF_8));

  private RegisterCodecs() {}

  /** Returns a codec for values that stay in {@link Memory#local}. It refuses to encode them. */
  public static <T> Codec<T> localOnly() {
    return Codec.of(
        "local-only",
        value -> {
          throw noCodec();
        },
        bytes -> {
          throw noCodec();
        });
  }

  /** Returns a codec for a value that may be missing: the papers' ⊥. */
  public static <T> Codec<Optional<T>> optional(Codec<T> codec) {
    return Codec.of(
        "optional<" + codec.type() + ">",
        value -> LengthPrefixed.join(value.stream().map(codec::encode).toList()),
        bytes ->
            bytes.length == 0
                ? Optional.empty()
                : Optional.of(codec.decode(LengthPrefixed.split(bytes, 1).get(0))));
  }

  /** Returns a codec for lists. Those that it decodes cannot be changed. */
  public static <T> Codec<List<T>> list(Codec<T> codec) {
    return Codec.of(
        "list<" + codec.type() + ">",
        values -> LengthPrefixed.join(values.stream().map(codec::encode).toList()),
        bytes -> LengthPrefixed.split(bytes).stream().map(codec::decode).toList());
  }

  /** Returns a codec that stores a value as the one that {@code to} turns it into. */
  public static <T, A> Codec<T> mapped(Codec<A> codec, Function<T, A> to, Function<A, T> from) {
    return Codec.of(
        codec.type(),
        value -> codec.encode(to.apply(value)),
        bytes -> from.apply(codec.decode(bytes)));
  }

  /** Returns a codec for a record of two components. */
  public static <T, A, B> Codec<T> pair(
      Codec<A> firstCodec,
      Function<T, A> first,
      Codec<B> secondCodec,
      Function<T, B> second,
      BiFunction<A, B, T> constructor) {
    return Codec.of(
        "pair<" + firstCodec.type() + "," + secondCodec.type() + ">",
        value ->
            LengthPrefixed.join(
                List.of(
                    firstCodec.encode(first.apply(value)),
                    secondCodec.encode(second.apply(value)))),
        bytes -> {
          List<byte[]> parts = LengthPrefixed.split(bytes, 2);
          return constructor.apply(
              firstCodec.decode(parts.get(0)), secondCodec.decode(parts.get(1)));
        });
  }

  private static ByteBuffer exactly(int length, byte[] bytes) {
    if (bytes.length != length) {
      throw new IllegalArgumentException("expected " + length + " bytes, not " + bytes.length);
    }
    return ByteBuffer.wrap(bytes);
  }

  private static UnsupportedOperationException noCodec() {
    return new UnsupportedOperationException("this value needs a real codec to leave the JVM");
  }
}
