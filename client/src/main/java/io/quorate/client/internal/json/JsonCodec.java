package io.quorate.client.internal.json;

import static com.fasterxml.jackson.databind.DeserializationFeature.FAIL_ON_IGNORED_PROPERTIES;
import static com.fasterxml.jackson.databind.DeserializationFeature.FAIL_ON_TRAILING_TOKENS;
import static com.fasterxml.jackson.databind.DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.google.common.collect.MapMaker;
import io.quorate.construction.internal.codec.PreservingCodec;
import io.quorate.construction.internal.codec.SkippedFields;
import io.quorate.primitives.Codec;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Values as JSON. It writes only what comes back equal, and keeps fields that it does not know. */
public final class JsonCodec<T> implements PreservingCodec<T> {
  /**
   * Preparing a mapper is slow, and programs ask for a codec on every request. A codec refers to
   * its class, so the values must be weak as well as the keys, or the class could never be
   * unloaded.
   */
  private static final Map<Class<?>, JsonCodec<?>> DEFAULT_CODECS =
      new MapMaker().weakKeys().weakValues().makeMap();

  private final Class<T> type;
  private final ObjectMapper mapper;
  private final ObjectWriter writer;
  private final ObjectReader tolerantReader;
  private final ObjectReader strictReader;

  /** If the type is plain, tells without any JSON that a value will come back equal. */
  private final @Nullable Predicate<Object> quickCheck;

  private JsonCodec(Class<T> type, ObjectMapper mapper, @Nullable Predicate<Object> quickCheck) {
    this.type = type;
    this.mapper = mapper;
    this.quickCheck = quickCheck;
    this.writer = mapper.writerFor(type);
    this.tolerantReader =
        mapper
            .readerFor(type)
            .with(FAIL_ON_TRAILING_TOKENS)
            .withoutFeatures(FAIL_ON_UNKNOWN_PROPERTIES, FAIL_ON_IGNORED_PROPERTIES);
    this.strictReader = tolerantReader.with(FAIL_ON_UNKNOWN_PROPERTIES);
  }

  @SuppressWarnings("unchecked") // Each codec is cached under its own class.
  public static <T> Codec<T> of(Class<T> type) {
    if (!type.isRecord() && !SealedTypes.isSealedInterface(type)) {
      throw new IllegalArgumentException(
          type.getName() + " is not a record or a sealed interface: use Codecs.json(type, mapper)");
    }
    return (Codec<T>) DEFAULT_CODECS.computeIfAbsent(type, JsonCodec::withDefaultMapper);
  }

  public static <T> Codec<T> of(Class<T> type, Object mapper) {
    requireNonNull(type, "type");
    if (requireNonNull(mapper, "mapper") instanceof ObjectMapper jackson
        && JsonFactory.FORMAT_NAME_JSON.equals(jackson.getFactory().getFormatName())) {
      return new JsonCodec<>(type, jackson, null);
    }
    throw new IllegalArgumentException(
        mapper.getClass().getName() + " is not a Jackson 2 ObjectMapper for JSON");
  }

  private static <T> JsonCodec<T> withDefaultMapper(Class<T> type) {
    ObjectMapper mapper = DefaultMapper.create(type);
    return new JsonCodec<>(type, mapper, PlainTypes.quickCheck(type).orElse(null));
  }

  @Override
  public String type() {
    return "json:" + type.getSimpleName();
  }

  @Override
  public byte[] encode(T value) {
    byte[] bytes;
    try {
      bytes = writer.writeValueAsBytes(value);
    } catch (IOException e) {
      throw refusal(FailurePath.of(e, mapper, type), "cannot be written as JSON", e);
    }
    if (quickCheck == null || !quickCheck.test(value)) {
      checkReadsBack(bytes, value);
    }
    return bytes;
  }

  @Override
  public T decode(byte[] bytes) {
    T value = read(bytes);
    if (SkippedFields.isWatched() && readStrictly(bytes).isEmpty()) {
      findUnknownFields(bytes, value).firstPath().ifPresent(SkippedFields::report);
    }
    return value;
  }

  @Override
  public Decoded<T> decodeForUpdate(byte[] bytes) {
    Optional<T> strict = readStrictly(bytes);
    if (strict.isPresent() && quickCheck != null) {
      return new Decoded<>(strict.get(), this::encode);
    }
    // Any other type may skip fields even when it is read strictly, by an annotation for instance.
    T value = strict.orElseGet(() -> read(bytes));
    try {
      // This cannot wait until the write, because the operation may mutate the value.
      UnknownFields unknown = findUnknownFields(bytes, value);
      return new Decoded<>(value, next -> encodeKeeping(unknown, next));
    } catch (IllegalArgumentException cannotTell) {
      return new Decoded<>(
          value,
          next -> {
            if (strict.isEmpty()) {
              throw cannotTell;
            }
            return encode(next);
          });
    }
  }

  private byte[] encodeKeeping(UnknownFields unknown, T next) {
    byte[] bytes = encode(next);
    if (unknown.isEmpty()) {
      return bytes;
    }
    try {
      JsonTree tree = JsonTrees.of(writer, next);
      unknown.copyTo(tree);
      bytes = JsonTrees.toBytes(writer.getFactory(), tree);
    } catch (IOException e) {
      throw refusal("", "cannot be written with its unknown fields", e);
    }
    checkReadsBack(bytes, next);
    return bytes;
  }

  private UnknownFields findUnknownFields(byte[] bytes, T value) {
    try {
      return UnknownFields.find(type.getSimpleName(), bytes, value, writer, tolerantReader);
    } catch (IOException e) {
      throw refusal(FailurePath.of(e, mapper, type), "cannot keep its unknown fields", e);
    }
  }

  private void checkReadsBack(byte[] bytes, T value) {
    Optional<Difference> difference;
    try {
      difference = Difference.between(value, tolerantReader.readValue(bytes));
    } catch (IOException | NumberFormatException e) {
      throw refusal(FailurePath.of(e, mapper, type), "could not be read back from JSON", e);
    }
    if (difference.isPresent()) {
      throw new IllegalArgumentException(
          "%s%s would not come back equal from JSON: %s"
              .formatted(type.getSimpleName(), difference.get().path(), difference.get().reason()));
    }
  }

  private T read(byte[] bytes) {
    try {
      return tolerantReader.readValue(bytes);
    } catch (IOException e) {
      throw new IllegalArgumentException("not a valid " + type() + ": " + e.getMessage(), e);
    }
  }

  private Optional<T> readStrictly(byte[] bytes) {
    try {
      return Optional.ofNullable(strictReader.readValue(bytes));
    } catch (IOException e) {
      return Optional.empty(); // Unless an unknown field was the cause, a tolerant read reports it.
    }
  }

  private IllegalArgumentException refusal(String path, String problem, Exception cause) {
    return new IllegalArgumentException(
        type.getSimpleName() + path + " " + problem + ": " + cause.getMessage(), cause);
  }
}
