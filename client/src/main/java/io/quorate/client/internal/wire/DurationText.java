package io.quorate.client.internal.wire;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads durations as people write them: {@code 90}, {@code 1h30m}, {@code 5 min}, {@code PT30S}.
 */
public final class DurationText {
  private static final int MAX_LENGTH = 100;
  private static final BigDecimal MAX_NANOS =
      nanosIn(ChronoUnit.DAYS).multiply(BigDecimal.valueOf(1_000_000));

  private static final String NUMBER = "(?:[0-9]+(?:\\.[0-9]+)?|\\.[0-9]+)";
  private static final Pattern BARE = Pattern.compile(NUMBER);
  private static final Pattern PART = Pattern.compile("(" + NUMBER + ")\\h*(\\p{L}*)\\h*");

  /** ISO 8601. {@link Duration#parse} lacks its weeks and most fractions, and accepts signs. */
  private static final Pattern ISO =
      Pattern.compile(
          "p(?=.)((?:" + NUMBER + "[ymwd])*)(?:t((?:" + NUMBER + "[hms])+))?",
          Pattern.CASE_INSENSITIVE);

  private final String text;

  private DurationText(String text) {
    this.text = text;
  }

  /**
   * Reads the text, in which a bare number has the given unit.
   *
   * @throws IllegalArgumentException if it is no duration, or could mean more than one
   */
  public static Duration parse(String text, ChronoUnit bareUnit) {
    return new DurationText(text).read(bareUnit);
  }

  private Duration read(ChronoUnit bareUnit) {
    BigDecimal nanos = nanos(bareUnit);
    if (nanos.compareTo(MAX_NANOS) > 0) {
      throw invalid("is too long: the most is 1,000,000 days");
    }
    // To most flags zero means something else than a very short time.
    if (nanos.signum() > 0 && nanos.compareTo(BigDecimal.ONE) < 0) {
      throw invalid("is shorter than a nanosecond");
    }
    BigDecimal[] seconds = nanos.divideAndRemainder(nanosIn(ChronoUnit.SECONDS));
    return Duration.ofSeconds(seconds[0].longValue(), seconds[1].longValue());
  }

  private BigDecimal nanos(ChronoUnit bareUnit) {
    String form = text.strip().replaceFirst("^\\+", "");
    if (form.length() > MAX_LENGTH) {
      throw invalid("is too long: it has more than " + MAX_LENGTH + " characters");
    }
    if (form.startsWith("-")) {
      throw invalid("is not a duration: it is negative");
    }
    if (form.matches(".*[0-9],[0-9].*")) {
      throw invalid("is ambiguous: write a fraction with a point, and thousands with no comma");
    }
    if (form.matches("[0-9]+(:[0-9.]+)+")) {
      throw invalid("is ambiguous: give each number its unit, as in 1h30m or 1m30s");
    }
    if (form.matches(NUMBER + "\\h*M")) {
      throw invalid("is ambiguous: M may mean months, so write m for minutes");
    }
    if (BARE.matcher(form).matches()) {
      return new BigDecimal(form).multiply(nanosIn(bareUnit));
    }
    Matcher iso = ISO.matcher(form);
    if (iso.matches()) {
      // Before the T, an M means months.
      String date = iso.group(1).replaceAll("[mM]", "mo");
      return sumOfParts(iso.group(2) == null ? date : date + iso.group(2));
    }
    return sumOfParts(form);
  }

  private BigDecimal sumOfParts(String parts) {
    BigDecimal sum = BigDecimal.ZERO;
    ChronoUnit previous = ChronoUnit.FOREVER;
    Matcher part = PART.matcher(parts);
    do {
      if (!part.lookingAt()) {
        throw notADuration();
      }
      if (part.group(2).isEmpty()) {
        throw part.end() < parts.length()
            ? notADuration()
            : invalid("is ambiguous: its last number has no unit");
      }
      ChronoUnit unit = unitNamed(part.group(2));
      if (unit.compareTo(previous) >= 0) {
        throw invalid("is ambiguous: give each unit once, and the largest first");
      }
      sum = sum.add(new BigDecimal(part.group(1)).multiply(nanosIn(unit)));
      previous = unit;
      part.region(part.end(), parts.length());
    } while (part.regionStart() < parts.length());
    return sum;
  }

  private ChronoUnit unitNamed(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "ns", "nsec", "nanos", "nanosecond", "nanoseconds" -> ChronoUnit.NANOS;
      // The micro sign and the Greek letter look alike.
      case "us", "µs", "μs", "usec", "micros", "microsecond", "microseconds" -> ChronoUnit.MICROS;
      case "ms", "msec", "msecs", "millis", "millisecond", "milliseconds" -> ChronoUnit.MILLIS;
      case "s", "sec", "secs", "second", "seconds" -> ChronoUnit.SECONDS;
      case "m", "min", "mins", "minute", "minutes" -> ChronoUnit.MINUTES;
      case "h", "hr", "hrs", "hour", "hours" -> ChronoUnit.HOURS;
      case "d", "day", "days" -> ChronoUnit.DAYS;
      case "w", "wk", "week", "weeks" -> ChronoUnit.WEEKS;
      case "mo", "month", "months", "y", "yr", "year", "years" ->
          throw invalid("is ambiguous: months and years differ in length, so write days");
      default ->
          throw invalid(
              "is not a duration: %s is none of ns, us, ms, s, m, h, d and w"
                  .formatted(Strings.quote(name)));
    };
  }

  private static BigDecimal nanosIn(ChronoUnit unit) {
    return BigDecimal.valueOf(unit.getDuration().toNanos());
  }

  private IllegalArgumentException notADuration() {
    return invalid("is not a duration, such as 500ms, 5s, 1h30m, 7d or PT30S");
  }

  private IllegalArgumentException invalid(String why) {
    return new IllegalArgumentException(Strings.quote(text) + " " + why);
  }
}
