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
      throw JepsenEvent.invalid(":process", "a whole number or :nemesis", map.get(":process"));
    }
    Object keyword = JepsenEvent.functionOf(map.get(":f"), map.get(":value"));
    if (!(keyword instanceof String function && function.startsWith(":"))) {
      throw JepsenEvent.invalid(":f", "a keyword", map.get(":f"));
    }
    JepsenEvent.Type type = JepsenEvent.Type.of(map.get(":type"));
    events.add(JepsenEvent.of(line, process, type, function, name -> map.get(":" + name)));
  }
}
