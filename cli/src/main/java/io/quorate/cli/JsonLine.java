package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.quorate.client.Versioned;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;

/** One line of {@code --json} output. */
final class JsonLine {
  private static final JsonFactory FACTORY = new JsonFactory();

  private final Map<String, Object> fields = new LinkedHashMap<>();

  /** Adds a string, a number or a boolean. */
  JsonLine with(String name, Object value) {
    fields.put(name, value);
    return this;
  }

  /** Adds a value in base64, and as text too if it is UTF-8. */
  JsonLine with(Versioned versioned) {
    String text = new String(versioned.value(), UTF_8);
    if (Arrays.equals(text.getBytes(UTF_8), versioned.value())) {
      with("value", text);
    }
    with("value_base64", Base64.getEncoder().encodeToString(versioned.value()));
    with("version", versioned.version());
    versioned.expiresAt().ifPresent(time -> with("expires_at", time.toString()));
    return this;
  }

  @Override
  public String toString() {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = FACTORY.createGenerator(text)) {
      json.writeStartObject();
      for (Map.Entry<String, Object> field : fields.entrySet()) {
        json.writePOJOField(field.getKey(), field.getValue());
      }
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }
}
