package io.quorate.checker.internal.format;

import io.quorate.checker.Call;
import io.quorate.checker.HistoryFormatException;
import io.quorate.checker.Op;
import java.io.IOException;
import java.io.InputStream;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;

/** Tells the formats apart by their first line. */
public final class Formats {
  private static final Pattern JSON = Pattern.compile("(\\[\\s*+)?\\{\\s*+\"");

  private Formats() {}

  /** Reads a history in any format. */
  public static List<Call<Op, Object>> read(InputStream in, String name) throws IOException {
    Source source = Source.read(in, name);
    Iterator<Source.Line> lines = source.lines();
    List<Call<Op, Object>> calls = lines.hasNext() ? read(source, lines) : List.of();
    if (calls.isEmpty()) {
      // Most likely the recording broke, and "consistent" would hide that.
      throw source.error(1, "the file holds no calls");
    }
    return List.copyOf(calls);
  }

  private static List<Call<Op, Object>> read(Source source, Iterator<Source.Line> lines)
      throws HistoryFormatException {
    Source.Line first = lines.next();
    String opening = first.text();
    for (int i = 0; i < 2 && opening.length() <= 2 && lines.hasNext(); i++) {
      opening += lines.next().text(); // A bracket on a line of its own tells nothing.
    }
    if (JSON.matcher(opening).lookingAt()) {
      return JsonLinesReader.read(source);
    }
    if (JepsenLogReader.recognises(first.text())) {
      return JepsenLogReader.read(source);
    }
    if ("{[(#".indexOf(opening.charAt(0)) >= 0) {
      return JepsenEdnReader.read(source);
    }
    throw source.error(
        first.number(),
        "expected a JSON object, an EDN map or a Jepsen log line, not: " + first.text());
  }
}
