package io.quorate.primitives.resilient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.Violation;
import java.util.concurrent.atomic.AtomicInteger;

/** Asserts whether an algorithm ends under a given mix of crashes. */
final class CrashAssertions {
  private CrashAssertions() {}

  /** Asserts that every run ends, and that some run had all the crashes allowed. */
  static void assertSurvives(Explorer<?> explorer, int n, Crashes crashes) {
    AtomicInteger most = new AtomicInteger();
    explorer
        .crashes(crashes)
        .atEnd(run -> most.accumulateAndGet(n - run.results().size(), Math::max))
        .seeded(1, 60);
    assertThat(most).hasValue(crashes.anywhere() + crashes.constrained());
  }

  static void assertGetsStuck(Explorer<?> explorer, Crashes crashes) {
    assertThatThrownBy(() -> explorer.crashes(crashes).seeded(1, 5_000))
        .isInstanceOf(Violation.class)
        .hasMessageStartingWith("STUCK: every live process waits");
  }
}
