package io.quorate.checker.internal.format;

import io.quorate.checker.internal.CanonicalValues;
import io.quorate.checker.internal.DisplayText;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Reads the numbers of every format, exactly. */
final class NumberParser {
  /** The time to convert a number grows with the square of its length. */
  private static final int MAX_DIGITS = 1_000;

  private NumberParser() {}

  /** Returns a decimal number in canonical form, or throws IllegalArgumentException. */
  static @Nullable Object parse(String text) {
    if (text.length() > MAX_DIGITS
        && text.chars().filter(NumberParser::isDigit).count() > MAX_DIGITS) {
      throw new IllegalArgumentException("a number has more than 1,000 digits");
    }
    try {
      BigDecimal number = new BigDecimal(text);
      boolean isSmallWhole = number.scale() == 0 && number.precision() <= 18;
      return isSmallWhole ? Long.valueOf(number.longValue()) : CanonicalValues.canonical(number);
    } catch (NumberFormatException | ArithmeticException e) {
      throw new IllegalArgumentException(
          DisplayText.value(text) + " is not a number, or its exponent is out of range", e);
    }
  }

  static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }
}
