package io.quorate.checker.internal.format;

import io.quorate.checker.Call;
import io.quorate.checker.FailedCas;
import io.quorate.checker.HistoryFormatException;
import io.quorate.checker.Op;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.regex.Pattern;

/** Detects the format of a history from its first lines, and calls the reader for that format. */
public final class HistoryReader {
  private static final Pattern JSON = Pattern.compile("(\\[\\s*+)?\\{\\s*+\"");

  private HistoryReader() {}

  /** Reads a history in any format. An interrupt ends that with an InterruptedIOException. */
  public static List<Call<Op, Object>> read(HistoryText source, FailedCas failedCas)
      throws IOException {
    List<Call<Op, Object>> calls;
    try {
      calls = calls(source, failedCas);
    } catch (CancellationException e) {
      throw new InterruptedIOException("interrupted while reading " + source.name());
    }
    if (calls.isEmpty()) {
      // Most likely the recording broke, and "consistent" would hide that.
      throw source.error(1, "the file holds no calls");
    }
    return List.copyOf(calls);
  }

  private static List<Call<Op, Object>> calls(HistoryText source, FailedCas failedCas)
      throws HistoryFormatException {
    Iterator<HistoryText.Line> lines = source.lines().iterator();
    if (!lines.hasNext()) {
      return List.of();
    }
    HistoryText.Line first = lines.next();
    String opening = first.text();
    for (int i = 0; i < 2 && opening.length() <= 2 && lines.hasNext(); i++) {
      opening += lines.next().text(); // A bracket on a line of its own tells nothing.
    }
    List<JepsenEvent> events;
    if (JSON.matcher(opening).lookingAt()) {
      if (!JepsenJsonReader.recognises(source)) {
        return JsonLinesReader.read(source);
      }
      events = JepsenJsonReader.read(source);
    } else if (JepsenLogReader.recognises(first.text())) {
      events = JepsenLogReader.read(source);
    } else if ("{[(#".indexOf(opening.charAt(0)) >= 0) {
      events = JepsenEdnReader.read(source);
    } else if (JepsenLogReader.hasOtherMessages(source)) {
      events = JepsenLogReader.read(source); // A build tool may print before the logger does.
    } else {
      throw source.error(
          first.number(),
          "expected a JSON object, an EDN map or a Jepsen log line, not: " + first.text());
    }
    return JepsenEventPairing.pair(source, events, failedCas);
  }
}
