package io.quorate.checker.internal.format;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonEOFException;
import io.quorate.checker.Call;
import io.quorate.checker.HistoryFormatException;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import io.quorate.checker.internal.CanonicalValues;
import io.quorate.checker.internal.DisplayText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads our own format: one JSON object for each call, on a line of its own. */
final class JsonLinesReader {
  private static final List<String> FIELDS =
      List.of("client", "start", "end", "op", "key", "input", "output", "outcome", "note");

  private JsonLinesReader() {}

  static List<Call<Op, Object>> read(HistoryText source) throws HistoryFormatException {
    List<Call<Op, Object>> calls = new ArrayList<>();
    source.forEachLine(line -> calls.add(parse(line)));
    return calls;
  }

  private static Call<Op, Object> parse(HistoryText.Line line) {
    try (JsonParser parser = JsonValues.FACTORY.createParser(line.text())) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw new IllegalArgumentException("expected one JSON object on each line");
      }
      Call<Op, Object> call = call(line.number(), JsonValues.object(parser));
      if (parser.nextToken() != null) {
        throw new IllegalArgumentException("more follows the object; put each on its own line");
      }
      return call;
    } catch (JsonEOFException e) {
      throw new IllegalArgumentException("the line ends inside its JSON object", e);
    } catch (IOException e) {
      throw new IllegalArgumentException(JsonValues.reason(e), e);
    }
  }

  private static Call<Op, Object> call(int line, Map<String, @Nullable Object> fields) {
    // A misspelt "key" or "outcome" would quietly change the verdict.
    for (String field : fields.keySet()) {
      if (!FIELDS.contains(field)) {
        throw new IllegalArgumentException(
            "unknown field %s; there are %s"
                .formatted(DisplayText.value(field), String.join(", ", FIELDS)));
      }
    }
    Object client = fields.get("client");
    if (!(client instanceof String || client instanceof Long)) {
      throw invalidField(fields, "client", "a string or a whole number");
    }
    if (!(fields.get("op") instanceof String name)) {
      throw invalidField(fields, "op", "a string");
    }
    Outcome outcome = outcome(fields);
    long start = time(fields, "start");
    long end = outcome != Outcome.OK && fields.get("end") == null ? start : time(fields, "end");
    Op op = new Op(name, fields.get("key"), fields.get("input"));
    Object output = outcome == Outcome.OK ? CanonicalValues.canonical(fields.get("output")) : null;
    return new Call<>(line, client.toString(), op, outcome, output, start, end);
  }

  private static Outcome outcome(Map<String, @Nullable Object> fields) {
    return switch (String.valueOf(fields.getOrDefault("outcome", "ok"))) {
      case "ok" -> Outcome.OK;
      case "failed" -> Outcome.FAILED;
      case "unknown" -> Outcome.UNKNOWN;
      default -> throw invalidField(fields, "outcome", "\"ok\", \"failed\" or \"unknown\"");
    };
  }

  private static long time(Map<String, @Nullable Object> fields, String field) {
    if (fields.get(field) instanceof Long time) {
      return time;
    }
    throw invalidField(fields, field, "a whole number");
  }

  private static IllegalArgumentException invalidField(
      Map<String, @Nullable Object> fields, String field, String expected) {
    String found =
        fields.containsKey(field)
            ? "not " + DisplayText.value(fields.get(field))
            : "and is missing";
    return new IllegalArgumentException('"' + field + "\" must be " + expected + ", " + found);
  }
}
