package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.quorate.client.ObjectInfo;
import io.quorate.client.Versioned;
import io.quorate.client.internal.wire.Strings;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** One line of {@code --json} output. */
final class JsonLine {
  private static final JsonFactory FACTORY = new JsonFactory();

  private final Map<String, Object> fields = new LinkedHashMap<>();

  /** Adds a string, a number, a boolean, another line as an object, or a list of those. */
  JsonLine with(String name, Object value) {
    fields.put(name, value);
    return this;
  }

  /** Adds a value in base64, and as text too if it is UTF-8. */
  JsonLine with(Versioned versioned) {
    textOf(versioned.value()).ifPresent(text -> with("value", text));
    with("value_base64", Base64.getEncoder().encodeToString(versioned.value()));
    with("version", versioned.version());
    versioned.expiresAt().ifPresent(time -> with("expires_at", time.toString()));
    return this;
  }

  /** Adds bytes as text if they are UTF-8, and otherwise in base64 under a longer name. */
  JsonLine withBytes(String name, byte[] bytes) {
    return textOf(bytes)
        .map(text -> with(name, text))
        .orElseGet(() -> with(name + "_base64", Base64.getEncoder().encodeToString(bytes)));
  }

  /** Adds the kind of an object, and its type. */
  JsonLine withType(ObjectInfo info) {
    return with("kind", kindOf(info)).with("type", info.type());
  }

  /** Adds all but the name. */
  JsonLine with(ObjectInfo info) {
    withType(info).with("version", info.version()).with("size", info.size());
    info.expiresAt().ifPresent(time -> with("expires_at", time.toString()));
    info.lease().ifPresent(name -> with("lease", name));
    return this;
  }

  static String kindOf(ObjectInfo info) {
    return info.kind().name().toLowerCase(Locale.ROOT);
  }

  /** The same JSON, with an escape for each character that does not print. */
  String printable() {
    return Strings.escape(toString());
  }

  @Override
  public String toString() {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = FACTORY.createGenerator(text)) {
      write(json, this);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static void write(JsonGenerator json, Object value) throws IOException {
    if (value instanceof JsonLine object) {
      json.writeStartObject();
      for (Map.Entry<String, Object> field : object.fields.entrySet()) {
        json.writeFieldName(field.getKey());
        write(json, field.getValue());
      }
      json.writeEndObject();
    } else if (value instanceof List<?> list) {
      json.writeStartArray();
      for (Object element : list) {
        write(json, element);
      }
      json.writeEndArray();
    } else {
      json.writePOJO(value);
    }
  }

  private static Optional<String> textOf(byte[] bytes) {
    return Optional.of(new String(bytes, UTF_8))
        .filter(text -> Arrays.equals(text.getBytes(UTF_8), bytes));
  }
}
