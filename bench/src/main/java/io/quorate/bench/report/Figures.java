package io.quorate.bench.report;

import io.quorate.bench.result.Spread;
import java.math.BigDecimal;
import java.math.MathContext;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.Locale;

/**
 * Formats numbers for people to read. It rounds to three significant digits, since a benchmark is
 * no more exact than that.
 */
final class Figures {
  private Figures() {}

  static String of(double figure) {
    return new DecimalFormat("#,##0.######", DecimalFormatSymbols.getInstance(Locale.ROOT))
        .format(BigDecimal.valueOf(figure).round(new MathContext(3)));
  }

  /**
   * Formats a latency or a cost, or gives a dash for zero, which means that it was not measured.
   */
  static String ifKnown(double figure) {
    return figure > 0 ? of(figure) : "-";
  }

  static String range(Spread spread) {
    return spread.samples().size() > 1 ? of(spread.min()) + " to " + of(spread.max()) : "";
  }
}
