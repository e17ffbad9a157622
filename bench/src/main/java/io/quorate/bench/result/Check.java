package io.quorate.bench.result;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;

/** Whether a system's final state fits the answers that it gave. */
public record Check(boolean passed, String detail) {
  @FormatMethod
  public static Check that(boolean passed, String format, Object... arguments) {
    return new Check(passed, String.format(Locale.ROOT, format, arguments));
  }
}
