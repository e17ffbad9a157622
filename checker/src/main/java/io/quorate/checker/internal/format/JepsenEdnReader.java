package io.quorate.checker.internal.format;

import io.quorate.checker.HistoryFormatException;
import io.quorate.checker.internal.DisplayText;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads Jepsen's {@code history.edn}: maps in a vector, in a list, or one after another. */
final class JepsenEdnReader {
  private JepsenEdnReader() {}

  static List<JepsenEvent> read(HistoryText source) throws HistoryFormatException {
    List<JepsenEvent> events = new ArrayList<>();
    EdnParser edn = new EdnParser(source.text());
    int closingBracket = 0;
    int openedAt = 0;

    try {
      for (int c = edn.peek(); c != EdnParser.END_OF_INPUT; c = edn.peek()) {
        int line = edn.line();
        // The outer brackets are taken here, so that each map's line is known.
        if (closingBracket == 0 && (c == '[' || c == '(')) {
          closingBracket = edn.read() == '[' ? ']' : ')';
          openedAt = line;
        } else if (closingBracket != 0 && c == closingBracket) {
          edn.read();
          closingBracket = 0;
        } else {
          add(events, line, edn.next());
        }
      }
    } catch (IllegalArgumentException e) {
      throw source.error(edn.valueLine(), String.valueOf(e.getMessage()));
    }
    if (closingBracket != 0) {
      throw source.error(
          openedAt, "the bracket opened here is never closed; is the file cut short?");
    }
    return events;
  }

  private static void add(List<JepsenEvent> events, int line, @Nullable Object entry) {
    if (!(entry instanceof Map<?, ?> map)) {
      throw new IllegalArgumentException("expected a map, not " + DisplayText.value(entry));
    }
    if (":nemesis".equals(map.get(":process"))) {
      return;
    }
    if (!(map.get(":process") instanceof Long process)) {
      throw new IllegalArgumentException(
          ":process must be a whole number or :nemesis, not "
              + DisplayText.value(map.get(":process")));
    }
    if (!(map.get(":f") instanceof String function && function.startsWith(":"))) {
      throw new IllegalArgumentException(
          ":f must be a keyword, not " + DisplayText.value(map.get(":f")));
    }
    JepsenEvent.Type type = JepsenEvent.Type.of(map.get(":type"));
    boolean hasError = map.get(":error") != null || map.get(":exception") != null;
    events.add(
        new JepsenEvent(
            line,
            process,
            type,
            function.substring(1),
            map.get(":key"),
            map.get(":value"),
            hasError));
  }
}
