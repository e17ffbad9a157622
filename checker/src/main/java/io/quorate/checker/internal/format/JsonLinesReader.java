package io.quorate.checker.internal.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.quorate.checker.Call;
import io.quorate.checker.HistoryFormatException;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import io.quorate.checker.internal.Text;
import io.quorate.checker.internal.Values;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads our own format: one JSON object for each call, on a line of its own. */
final class JsonLinesReader {
  private static final List<String> FIELDS =
      List.of("client", "start", "end", "op", "key", "input", "output", "outcome", "note");
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_YAML_COMMENTS)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(Values.MAX_DEPTH).build())
          .build();

  private JsonLinesReader() {}

  static List<Call<Op, Object>> read(Source source) throws HistoryFormatException {
    List<Call<Op, Object>> calls = new ArrayList<>();
    for (Iterator<Source.Line> lines = source.lines(); lines.hasNext(); ) {
      Source.Line line = lines.next();
      try (JsonParser parser = JSON.createParser(line.text())) {
        if (parser.nextToken() != JsonToken.START_OBJECT) {
          throw new IllegalArgumentException("expected one JSON object on each line");
        }
        calls.add(call(line.number(), object(parser)));
        if (parser.nextToken() != null) {
          throw new IllegalArgumentException("more follows the object; put each on its own line");
        }
      } catch (JsonEOFException e) {
        throw source.error(line.number(), "the line ends inside its JSON object");
      } catch (StreamConstraintsException e) {
        throw source.error(
            line.number(),
            "values are nested more than " + Values.MAX_DEPTH + " deep, or one is too long");
      } catch (JsonProcessingException e) {
        // Jackson's advice on how to configure it is of no use to our reader.
        String reason = e.getOriginalMessage().replaceFirst(": enable `.*", "");
        throw source.error(line.number(), "bad JSON: " + reason);
      } catch (IOException | IllegalArgumentException | ArithmeticException e) {
        throw source.error(line.number(), String.valueOf(e.getMessage()));
      }
    }
    return calls;
  }

  private static Call<Op, Object> call(int line, Map<String, @Nullable Object> fields) {
    // A misspelt "key" or "outcome" would quietly change the verdict.
    for (String field : fields.keySet()) {
      if (!FIELDS.contains(field)) {
        throw new IllegalArgumentException(
            "unknown field " + Text.value(field) + "; there are " + String.join(", ", FIELDS));
      }
    }
    Object client = fields.get("client");
    if (!(client instanceof String || client instanceof Long)) {
      throw wrong(fields, "client", "a string or a whole number");
    }
    if (!(fields.get("op") instanceof String name)) {
      throw wrong(fields, "op", "a string");
    }
    Outcome outcome = outcome(fields);
    long start = time(fields, "start");
    long end = outcome != Outcome.OK && fields.get("end") == null ? start : time(fields, "end");
    Op op = new Op(name, fields.get("key"), fields.get("input"));
    Object output = outcome == Outcome.OK ? Values.plain(fields.get("output")) : null;
    return new Call<>(line, client.toString(), op, outcome, output, start, end);
  }

  private static Outcome outcome(Map<String, @Nullable Object> fields) {
    return switch (String.valueOf(fields.getOrDefault("outcome", "ok"))) {
      case "ok" -> Outcome.OK;
      case "failed" -> Outcome.FAILED;
      case "unknown" -> Outcome.UNKNOWN;
      default -> throw wrong(fields, "outcome", "\"ok\", \"failed\" or \"unknown\"");
    };
  }

  private static long time(Map<String, @Nullable Object> fields, String field) {
    if (fields.get(field) instanceof Long time) {
      return time;
    }
    throw wrong(fields, field, "a whole number");
  }

  private static IllegalArgumentException wrong(
      Map<String, @Nullable Object> fields, String field, String expected) {
    String found =
        fields.containsKey(field) ? "not " + Text.value(fields.get(field)) : "and is missing";
    return new IllegalArgumentException('"' + field + "\" must be " + expected + ", " + found);
  }

  private static Map<String, @Nullable Object> object(JsonParser parser) throws IOException {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      String name = parser.currentName();
      parser.nextToken();
      fields.put(name, value(parser));
    }
    return fields;
  }

  private static @Nullable Object value(JsonParser parser) throws IOException {
    return switch (parser.currentToken()) {
      case START_OBJECT -> object(parser);
      case START_ARRAY -> {
        List<@Nullable Object> items = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          items.add(value(parser));
        }
        yield items;
      }
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> Values.plain(parser.getNumberValueExact());
      case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
      case VALUE_NULL -> null;
      default -> parser.getText();
    };
  }
}
