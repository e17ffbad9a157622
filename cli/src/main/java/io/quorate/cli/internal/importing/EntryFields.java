package io.quorate.cli.internal.importing;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonToken;
import com.google.common.primitives.Longs;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.type.counter.CounterType;
import io.quorate.construction.internal.type.user.UserType;
import io.quorate.construction.internal.type.value.ValueType;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** The fields of one JSON object, and what they mean in each of the formats. */
final class EntryFields {
  private static final int MAX_FIELDS = 16;
  private static final Instant LATEST_EXPIRY = Instant.parse("2200-01-01T00:00:00Z");

  /** ISO 8601, whose offset may also lack its colon or its minutes. */
  private static final DateTimeFormatter TIME_WITH_OFFSET =
      new DateTimeFormatterBuilder()
          .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
          .parseLenient()
          .appendOffset("+HH", "Z")
          .toFormatter(Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT);

  /** The last two are in the output of get and list, and mean nothing to an import. */
  private static final Set<String> OWN_FIELDS =
      Set.of("key", "kind", "type", "value", "value_base64", "expires_at", "version", "found");

  private record Field(JsonToken token, String text) {}

  private final Map<String, Field> fields = new LinkedHashMap<>();

  void add(String name, JsonToken token, String text) {
    checkArgument(fields.size() < MAX_FIELDS, "the entry has too many fields");
    checkArgument(
        fields.put(name, new Field(token, text)) == null, "%s is given twice", Strings.quote(name));
  }

  /** Whether these are the fields around etcd's list of keys, which it omits if there are none. */
  boolean isEtcdResponse() {
    return fields.containsKey("header") && !fields.containsKey("key");
  }

  /**
   * Tells the format by the fields, since the same "value" is text in ours and base64 in the
   * others.
   *
   * @param inArray whether the object is in an array, as Consul's are
   */
  ImportEntry toEntry(boolean inArray) {
    if (has("mod_revision")) {
      return toEtcdEntry();
    }
    if (has("flags")) {
      return new ImportEntry(text("key"), ValueType.NAME, base64("value"), 0, false);
    }
    checkArgument(
        !inArray || has("kind") || has("value_base64"),
        "the value may be text or base64: add \"kind\":\"key\" for text, or Consul's \"flags\":0 for base64");
    return toOwnEntry();
  }

  ImportEntry toEtcdEntry() {
    checkArgument(has("key"), "\"key\" is missing");
    try {
      String name = UTF_8.newDecoder().decode(ByteBuffer.wrap(base64("key"))).toString();
      boolean leased = has("lease") && !field("lease").text().equals("0");
      return new ImportEntry(name, ValueType.NAME, base64("value"), 0, leased);
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException(
          "the key " + Strings.quote(text("key")) + " is not UTF-8 in base64, as a name must be",
          e);
    }
  }

  private ImportEntry toOwnEntry() {
    String name = text("key");
    for (String given : fields.keySet()) {
      checkArgument(OWN_FIELDS.contains(given), "the field %s is unknown", Strings.quote(given));
    }
    String kind = has("kind") ? text("kind") : has("type") ? "object" : "key";
    String type =
        switch (kind) {
          case "key" -> ValueType.NAME;
          case "counter" -> CounterType.NAME;
          case "object" -> UserType.nameOf(text("type"));
          default ->
              throw new IllegalArgumentException(
                  "\"kind\" must be key, object or counter, not " + Strings.quote(kind));
        };
    checkArgument(
        !has("type")
            || (kind.equals("object") ? !text("type").isEmpty() : text("type").equals(type)),
        "\"type\" does not suit the kind %s",
        kind);
    return new ImportEntry(name, type, kind.equals("counter") ? total() : value(), expiry(), false);
  }

  private byte[] value() {
    if (!has("value_base64")) {
      return text("value").getBytes(UTF_8);
    }
    byte[] bytes = base64("value_base64");
    checkArgument(
        !has("value") || Arrays.equals(bytes, text("value").getBytes(UTF_8)),
        "\"value\" and \"value_base64\" differ: remove one of them");
    return bytes;
  }

  private byte[] total() {
    String digits = field("value").text();
    try {
      return Longs.toByteArray(Long.parseLong(digits));
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(
          "a counter's value must be a whole number of 64 bits, not " + Strings.quote(digits), e);
    }
  }

  private long expiry() {
    if (!has("expires_at")) {
      return 0;
    }
    try {
      Instant time =
          OffsetDateTime.parse(text("expires_at").replace(' ', 'T'), TIME_WITH_OFFSET).toInstant();
      checkArgument(
          time.isBefore(LATEST_EXPIRY), "\"expires_at\" must be before %s", LATEST_EXPIRY);
      // Zero would mean never.
      return time.isAfter(Instant.EPOCH)
          ? Math.max(1, ChronoUnit.MICROS.between(Instant.EPOCH, time))
          : 1;
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          "\"expires_at\" must be a time such as 2030-01-31T12:00:00Z, not "
              + Strings.quote(text("expires_at")),
          e);
    }
  }

  /** A missing field is empty, because etcd omits an empty value. */
  private byte[] base64(String name) {
    String text = has(name) ? text(name) : "";
    try {
      return Base64.getDecoder().decode(text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException('"' + name + "\" is not base64", e);
    }
  }

  private String text(String name) {
    Field field = field(name);
    checkArgument(
        field.token() == JsonToken.VALUE_STRING, "\"%s\" must be a string, in quotes", name);
    checkArgument(
        UTF_8.newEncoder().canEncode(field.text()),
        "\"%s\" is not valid Unicode: save the file as UTF-8",
        name);
    return field.text();
  }

  private Field field(String name) {
    checkArgument(has(name), "\"%s\" is missing", name);
    return requireNonNull(fields.get(name));
  }

  private boolean has(String name) {
    Field field = fields.get(name);
    return field != null && field.token() != JsonToken.VALUE_NULL;
  }
}
