package io.quorate.checker.internal.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.quorate.checker.Call;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes a history in the format that {@code JsonLinesReader} reads. */
public final class JsonLinesWriter {
  private static final JsonFactory JSON = new JsonFactory();

  private JsonLinesWriter() {}

  /** Writes one line for each call. */
  public static <I, O> void write(OutputStream out, List<Call<I, O>> history) throws IOException {
    try (JsonGenerator json = JSON.createGenerator(out).setRootValueSeparator(null)) {
      for (Call<I, O> call : history) {
        Op op =
            call.input() instanceof Op own
                ? own
                : Op.of(call.input().getClass().getSimpleName(), call.input().toString());
        json.writeStartObject();
        json.writeStringField("client", call.client());
        json.writeNumberField("start", call.start());
        json.writeNumberField("end", call.end());
        json.writeStringField("op", op.name());
        field(json, "key", op.key());
        field(json, "input", op.argument());
        field(json, "output", call.outcome() == Outcome.OK ? call.output() : null);
        json.writeStringField("outcome", call.outcome().name().toLowerCase(Locale.ROOT));
        json.writeEndObject();
        json.writeRaw('\n');
      }
    }
  }

  private static void field(JsonGenerator json, String name, @Nullable Object value)
      throws IOException {
    if (value != null) {
      json.writeFieldName(name);
      value(json, value);
    }
  }

  private static void value(JsonGenerator json, @Nullable Object value) throws IOException {
    if (value instanceof Collection<?> items) {
      json.writeStartArray();
      for (Object item : items) {
        value(json, item);
      }
      json.writeEndArray();
    } else if (value instanceof Map<?, ?> map) {
      json.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        json.writeFieldName(String.valueOf(entry.getKey()));
        value(json, entry.getValue());
      }
      json.writeEndObject();
    } else if (value == null || value instanceof Number || value instanceof Boolean) {
      json.writeObject(value);
    } else {
      json.writeString(value.toString());
    }
  }
}
