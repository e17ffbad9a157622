package io.quorate.checker.internal.format;

import io.quorate.checker.HistoryFormatException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads Jepsen's log lines: {@code INFO jepsen.util - PROCESS TYPE FUNCTION VALUE [ERROR]}. A whole
 * log also holds other messages, stack traces and the analysis, which are skipped. A line that may
 * be a damaged event is never skipped, since a lost event could change the verdict.
 */
final class JepsenLogReader {
  private static final Pattern EVENT =
      Pattern.compile(
          "(?<logger>[^\"]{0,200}?jepsen\\.[\\w.]++(?:\\h*+[-:])?\\h++)?"
              + "(?<process>\\d{1,18}|:nemesis)\\h++(?<type>:\\w++)\\h++:(?<function>\\H++)"
              + "\\h*+(?<rest>.*)",
          Pattern.DOTALL);

  /** Each of Jepsen's layouts begins with the level, or with the time and then the level. */
  private static final Pattern MESSAGE =
      Pattern.compile("(?:\\[?\\d[^\"]{0,60}?[\\h\\[])?(?:TRACE|DEBUG|INFO|WARN|ERROR|FATAL)]?\\h");

  private static final Pattern PART_OF_EVENT =
      Pattern.compile(
          "jepsen\\.(?:util|print)(?:\\h*+[-:])?\\h++\\d++\\h*+(?::|$)"
              + "|[\\d\\t]\\h{0,16}+:(?:invoke|ok|fail|info)\\h++:");

  private static final Pattern END_OF_RUN =
      Pattern.compile("jepsen\\.core(?:\\h*+[-:])?\\h++(?:Run complete|Analyzing)");

  private final List<JepsenEvent> events = new ArrayList<>();

  /** In a file of nothing but events, any other line is a mistake. */
  private final boolean isWholeLog;

  /** The line after which the log is about the analysis, or 0. */
  private int endOfRun;

  /** An event's error is free text, which may go on over the following lines. */
  private boolean inError;

  private JepsenLogReader(boolean isWholeLog) {
    this.isWholeLog = isWholeLog;
  }

  static boolean recognises(String line) {
    return EVENT.matcher(line).matches() || MESSAGE.matcher(line).lookingAt();
  }

  /** Returns whether some line is a logger's message, but no event. */
  static boolean hasOtherMessages(HistoryText source) {
    return source
        .lines()
        .map(HistoryText.Line::text)
        .anyMatch(line -> MESSAGE.matcher(line).lookingAt() && !EVENT.matcher(line).matches());
  }

  static List<JepsenEvent> read(HistoryText source) throws HistoryFormatException {
    JepsenLogReader reader = new JepsenLogReader(hasOtherMessages(source));
    source.forEachLine(reader::readLine);
    return reader.events;
  }

  private void readLine(HistoryText.Line line) {
    Matcher fields = EVENT.matcher(line.text());
    boolean isEvent = fields.matches();
    if (endOfRun > 0) {
      // An analysis may quote events, but without a logger's name before each.
      if (isEvent && fields.group("logger") != null) {
        throw new IllegalArgumentException(
            "a test ended on line " + endOfRun + ", and this is another; give each its own file");
      }
    } else if (isEvent) {
      inError = fields.group("process").equals(":nemesis") || add(line.number(), fields).hasError();
    } else if (!(isWholeLog || inError) || PART_OF_EVENT.matcher(line.text()).find()) {
      throw new IllegalArgumentException(
          "expected PROCESS :TYPE :FUNCTION VALUE, not: " + line.text());
    } else if (!events.isEmpty() && END_OF_RUN.matcher(line.text()).find()) {
      endOfRun = line.number();
    }
  }

  private JepsenEvent add(int line, Matcher fields) {
    JepsenEvent.Type type = JepsenEvent.Type.of(fields.group("type"));
    EdnParser rest = new EdnParser(fields.group("rest"));
    Object value = rest.next();
    boolean hasError = rest.peek() != EdnParser.END_OF_INPUT;
    if (hasError && (type == JepsenEvent.Type.INVOKE || type == JepsenEvent.Type.OK)) {
      throw new IllegalArgumentException("expected one value, not: " + fields.group("rest"));
    }
    long process = Long.parseLong(fields.group("process"));
    JepsenEvent event =
        new JepsenEvent(line, process, type, fields.group("function"), null, value, hasError);
    events.add(event);
    return event;
  }
}
