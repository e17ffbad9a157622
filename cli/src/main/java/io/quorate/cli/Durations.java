package io.quorate.cli;

import io.quorate.client.internal.quorum.Text;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;

/** Reads durations as people write them. */
final class Durations {
  private static final Pattern FORM =
      Pattern.compile("([0-9]{1,6}(?:\\.[0-9]{1,6})?)(ms|s|m|h|d|)");

  private Durations() {}

  /** A bare number is seconds. */
  static Duration parse(String text) {
    Matcher form = FORM.matcher(text.strip());
    if (!form.matches()) {
      throw new CommandLine.TypeConversionException(
          Text.quote(text) + " is not a duration, such as 500ms, 5s, 2m, 1h or 7d");
    }
    Duration unit =
        switch (form.group(2)) {
          case "ms" -> Duration.ofMillis(1);
          case "m" -> Duration.ofMinutes(1);
          case "h" -> Duration.ofHours(1);
          case "d" -> Duration.ofDays(1);
          default -> Duration.ofSeconds(1);
        };
    long millionths = new BigDecimal(form.group(1)).movePointRight(6).longValueExact();
    return unit.multipliedBy(millionths).dividedBy(1_000_000);
  }
}
