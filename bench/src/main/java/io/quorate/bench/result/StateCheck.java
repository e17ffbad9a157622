package io.quorate.bench.result;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;

/** Whether a system's final state fits the answers that it gave. */
public record StateCheck(boolean passed, String detail) {
  @FormatMethod
  public static StateCheck that(boolean passed, String format, Object... arguments) {
    return new StateCheck(passed, String.format(Locale.ROOT, format, arguments));
  }
}
