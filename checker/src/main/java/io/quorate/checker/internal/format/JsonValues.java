package io.quorate.checker.internal.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.quorate.checker.internal.CanonicalValues;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads JSON as lists, maps and plain values, for both of the formats that use it. */
final class JsonValues {
  static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_YAML_COMMENTS)
          // NumberParser converts the numbers and limits their length, so Jackson need not.
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNumberLength(Integer.MAX_VALUE).build())
          .build();

  private JsonValues() {}

  /** Reads the rest of the object whose opening brace the parser has just read. */
  static Map<String, @Nullable Object> object(JsonParser parser) throws IOException {
    return object(parser, 1);
  }

  /** Says what is wrong with the text, without Jackson's advice on how to configure it. */
  static String reason(Exception e) {
    if (e instanceof StreamConstraintsException) {
      return "a string, a number or a field's name is too long";
    }
    return e instanceof JsonProcessingException json
        ? "bad JSON: "
            + json.getOriginalMessage().replaceFirst("(: enable `| \\(for \\w+ starting at).*", "")
        : String.valueOf(e.getMessage());
  }

  private static Map<String, @Nullable Object> object(JsonParser parser, int depth)
      throws IOException {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      String name = parser.currentName();
      parser.nextToken();
      fields.put(name, value(parser, depth));
    }
    return fields;
  }

  private static @Nullable Object value(JsonParser parser, int depth) throws IOException {
    HistoryText.stopIfInterrupted();
    if (depth > CanonicalValues.MAX_DEPTH) {
      throw CanonicalValues.tooDeep();
    }
    return switch (parser.currentToken()) {
      case START_OBJECT -> object(parser, depth + 1);
      case START_ARRAY -> {
        List<@Nullable Object> items = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          items.add(value(parser, depth + 1));
        }
        yield items;
      }
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> NumberParser.parse(parser.getText());
      case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
      case VALUE_NULL -> null;
      default -> parser.getText();
    };
  }
}
