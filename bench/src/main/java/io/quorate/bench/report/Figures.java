package io.quorate.bench.report;

import io.quorate.bench.result.Spread;
import java.math.BigDecimal;
import java.math.MathContext;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.Locale;

/** Figures as people read them. A benchmark is good for three digits at best. */
final class Figures {
  private Figures() {}

  static String of(double figure) {
    return new DecimalFormat("#,##0.######", DecimalFormatSymbols.getInstance(Locale.ROOT))
        .format(BigDecimal.valueOf(figure).round(new MathContext(3)));
  }

  /** For a latency or a cost, which is zero only if there was nothing to measure. */
  static String ifKnown(double figure) {
    return figure > 0 ? of(figure) : "-";
  }

  static String range(Spread spread) {
    return spread.samples().size() > 1 ? of(spread.min()) + " to " + of(spread.max()) : "";
  }
}
