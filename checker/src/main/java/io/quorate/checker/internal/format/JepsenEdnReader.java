package io.quorate.checker.internal.format;

import io.quorate.checker.HistoryFormatException;
import io.quorate.checker.internal.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads Jepsen's {@code history.edn}: maps in a vector, in a list, or one after another. */
final class JepsenEdnReader {
  private JepsenEdnReader() {}

  static List<Event> read(Source source) throws HistoryFormatException {
    List<Event> events = new ArrayList<>();
    Edn edn = new Edn(source.text());
    int closer = 0;
    int openedAt = 0;

    try {
      for (int c = edn.peek(); c != Edn.END_OF_INPUT; c = edn.peek()) {
        int line = edn.line();
        // The outer brackets are taken here, so that each map's line is known.
        if (closer == 0 && (c == '[' || c == '(')) {
          closer = edn.read() == '[' ? ']' : ')';
          openedAt = line;
        } else if (closer != 0 && c == closer) {
          edn.read();
          closer = 0;
        } else {
          add(events, line, edn.next());
        }
      }
    } catch (IllegalArgumentException e) {
      throw source.error(edn.valueLine(), String.valueOf(e.getMessage()));
    }
    if (closer != 0) {
      throw source.error(
          openedAt, "the bracket opened here is never closed; is the file cut short?");
    }
    return events;
  }

  private static void add(List<Event> events, int line, @Nullable Object entry) {
    if (!(entry instanceof Map<?, ?> map)) {
      throw new IllegalArgumentException("expected a map, not " + Text.value(entry));
    }
    if (":nemesis".equals(map.get(":process"))) {
      return;
    }
    if (!(map.get(":process") instanceof Long process)) {
      throw new IllegalArgumentException(
          ":process must be a whole number or :nemesis, not " + Text.value(map.get(":process")));
    }
    if (!(map.get(":f") instanceof String function && function.startsWith(":"))) {
      throw new IllegalArgumentException(":f must be a keyword, not " + Text.value(map.get(":f")));
    }
    Event.Type type = Event.Type.of(map.get(":type"));
    boolean hasError = map.get(":error") != null || map.get(":exception") != null;
    events.add(
        new Event(
            line,
            process,
            type,
            function.substring(1),
            map.get(":key"),
            map.get(":value"),
            hasError));
  }
}
