package io.quorate.checker.internal.format;

import io.quorate.checker.internal.Text;
import io.quorate.checker.internal.Values;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Reads the numbers of every format, exactly. */
final class Numbers {
  /** The time to convert a number grows with the square of its length. */
  private static final int MAX_DIGITS = 1_000;

  private Numbers() {}

  /** Returns a decimal number in plain form, or throws IllegalArgumentException. */
  static @Nullable Object parse(String text) {
    if (text.length() > MAX_DIGITS && text.chars().filter(Numbers::isDigit).count() > MAX_DIGITS) {
      throw new IllegalArgumentException("a number has more than 1,000 digits");
    }
    try {
      BigDecimal number = new BigDecimal(text);
      boolean isSmallWhole = number.scale() == 0 && number.precision() <= 18;
      return isSmallWhole ? Long.valueOf(number.longValue()) : Values.plain(number);
    } catch (NumberFormatException | ArithmeticException e) {
      throw new IllegalArgumentException(
          Text.value(text) + " is not a number, or its exponent is out of range", e);
    }
  }

  static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }
}
