package io.quorate.checker.internal.format;

import io.quorate.checker.Call;
import io.quorate.checker.HistoryFormatException;
import io.quorate.checker.Op;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads Jepsen's log lines: {@code INFO jepsen.util - PROCESS TYPE FUNCTION VALUE [ERROR]}. */
final class JepsenLogReader {
  private static final Pattern EVENT =
      Pattern.compile(
          "(?:[^\"]{0,200}?jepsen\\.[\\w.]++(?:\\h*+[-:])?\\h++)?"
              + "(\\d{1,18}|:nemesis)\\h++(:\\w++)\\h++:(\\H++)\\h*+(.*)",
          Pattern.DOTALL);

  private JepsenLogReader() {}

  static boolean recognises(String line) {
    return EVENT.matcher(line).matches();
  }

  static List<Call<Op, Object>> read(Source source) throws HistoryFormatException {
    List<Event> events = new ArrayList<>();
    for (Iterator<Source.Line> lines = source.lines(); lines.hasNext(); ) {
      Source.Line line = lines.next();
      Matcher fields = EVENT.matcher(line.text());
      if (!fields.matches()) {
        throw source.error(
            line.number(), "expected PROCESS :TYPE :FUNCTION VALUE, not: " + line.text());
      }
      try {
        if (!fields.group(1).equals(":nemesis")) {
          events.add(event(line.number(), fields));
        }
      } catch (IllegalArgumentException | ArithmeticException e) {
        throw source.error(line.number(), String.valueOf(e.getMessage()));
      }
    }
    return JepsenCalls.pair(source, events);
  }

  private static Event event(int line, Matcher fields) {
    Event.Type type = Event.Type.of(fields.group(2));
    String function = fields.group(3);
    Edn rest = new Edn(fields.group(4));
    Object value = rest.next();
    boolean hasError = rest.peek() != Edn.END_OF_INPUT;
    if (hasError && (type == Event.Type.INVOKE || type == Event.Type.OK)) {
      throw new IllegalArgumentException("expected one value, not: " + fields.group(4));
    }
    // In these logs, unlike in EDN, a cas that fails for no other given reason did compare.
    if (type == Event.Type.FAIL && function.equals("cas") && value instanceof List && !hasError) {
      type = Event.Type.MISMATCH;
    }
    return new Event(line, Long.parseLong(fields.group(1)), type, function, null, value);
  }
}
