package io.quorate.cli;

import io.quorate.client.internal.wire.DurationText;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the durations of flags, in the forms of {@link DurationText}. */
final class DurationParser {
  /** For a flag whose bare number is milliseconds. */
  static final class BareMillis implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return read(text, ChronoUnit.MILLIS);
    }
  }

  private DurationParser() {}

  /** A bare number is seconds. */
  static Duration parse(String text) {
    return read(text, ChronoUnit.SECONDS);
  }

  private static Duration read(String text, ChronoUnit bareUnit) {
    try {
      return DurationText.parse(text, bareUnit);
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }
}
