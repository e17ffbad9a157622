package io.quorate.primitives;

import static java.time.Duration.ofNanos;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.util.LongSummaryStatistics;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExponentialBackoffTest {
  private final ExponentialBackoff backoff = new ExponentialBackoff(ofNanos(100), ofNanos(100_000));

  @ParameterizedTest
  @CsvSource({"0,100", "1,200", "9,51200", "10,100000", "57,100000", "64,100000", "9999,100000"})
  void pausesVaryWithinAWindowThatDoublesUpToTheLongest(int earlierPauses, long window) {
    LongSummaryStatistics drawn =
        LongStream.generate(() -> backoff.drawNanos(earlierPauses)).limit(500).summaryStatistics();

    assertThat(drawn.getMin()).isBetween(window / 2, drawn.getMax() - 1);
    assertThat(drawn.getMax()).isLessThanOrEqualTo(window);
  }

  @Test
  void aPauseKeepsAnInterrupt() {
    Thread.currentThread().interrupt();
    backoff.pause(10);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void senselessParametersAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new ExponentialBackoff(Duration.ZERO, ofNanos(1)))
        .withMessageContaining("first pause");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new ExponentialBackoff(ofNanos(2), ofNanos(1)))
        .withMessageContaining("longest pause");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new ExponentialBackoff(ofNanos(2), Duration.ofDays(2)))
        .withMessageContaining("longest pause");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> backoff.pause(-1))
        .withMessageContaining("-1");
  }
}
