package io.quorate.checker.internal.format;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.quorate.checker.HistoryFormatException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads Jepsen's history as JSON: objects in an array, or one after another. */
final class JepsenJsonReader {
  private JepsenJsonReader() {}

  /** Tells this format from our own JSON Lines, by the fields of the first object. */
  static boolean recognises(HistoryText source) {
    Set<String> names = new HashSet<>();
    boolean inArray = false;
    try (JsonParser parser = JsonValues.FACTORY.createParser(new CommentSkippingReader(source))) {
      inArray = parser.nextToken() == JsonToken.START_ARRAY;
      if (inArray) {
        parser.nextToken();
      }
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        names.add(parser.currentName());
        parser.nextToken();
        parser.skipChildren();
      }
    } catch (IOException e) {
      // The fields before the fault choose the reader, which then reports it.
    }
    return !(names.contains("client") && names.contains("op"))
        && (inArray || names.contains("process") || names.contains("f"));
  }

  static List<JepsenEvent> read(HistoryText source) throws HistoryFormatException {
    List<JepsenEvent> events = new ArrayList<>();
    int line = 1;
    try (JsonParser parser = JsonValues.FACTORY.createParser(new CommentSkippingReader(source))) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        line = parser.currentTokenLocation().getLineNr();
        if (token == JsonToken.START_OBJECT) {
          add(events, line, JsonValues.object(parser));
        } else if (!isOuterBracket(parser)) {
          throw new IllegalArgumentException("expected a JSON object, not " + parser.getText());
        }
      }
    } catch (JsonProcessingException e) {
      boolean cutShort = e.getOriginalMessage().startsWith("Unexpected end-of-input");
      throw source.error(
          e.getLocation() == null ? line : e.getLocation().getLineNr(),
          cutShort ? "the JSON ends inside a value; is the file cut short?" : JsonValues.reason(e));
    } catch (IOException | IllegalArgumentException e) {
      throw source.error(line, JsonValues.reason(e));
    }
    return events;
  }

  private static boolean isOuterBracket(JsonParser parser) {
    return parser.hasToken(JsonToken.END_ARRAY)
        || (parser.hasToken(JsonToken.START_ARRAY)
            && parser.getParsingContext().getParent().inRoot());
  }

  private static void add(
      List<JepsenEvent> events, int line, Map<String, @Nullable Object> fields) {
    Object process = fields.get("process");
    if (":nemesis".equals(keyword(process))) {
      return;
    }
    if (!(process instanceof Long number)) {
      throw JepsenEvent.invalid("\"process\"", "a whole number or \"nemesis\"", process);
    }
    Object name = JepsenEvent.functionOf(fields.get("f"), fields.get("value"));
    if (!(keyword(name) instanceof String function)) {
      throw JepsenEvent.invalid("\"f\"", "a string", fields.get("f"));
    }
    events.add(JepsenEvent.of(line, number, type(fields.get("type")), function, fields::get));
  }

  private static JepsenEvent.Type type(@Nullable Object name) {
    try {
      return JepsenEvent.Type.of(keyword(name));
    } catch (IllegalArgumentException e) {
      throw JepsenEvent.invalid("\"type\"", "invoke, ok, fail or info", name);
    }
  }

  /** Most writers drop a keyword's colon, and some keep it. */
  private static @Nullable Object keyword(@Nullable Object value) {
    return value instanceof String name && !name.startsWith(":") ? ":" + name : value;
  }
}
