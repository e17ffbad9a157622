package io.quorate.bench.load;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class FaultTimelineTest {
  private static final Duration STABLE_FOR = Duration.ofMillis(100);

  private final FaultTimeline timeline = new FaultTimeline(0);

  @Test
  void findsThePauseAfterTheFault() {
    succeed(-500, 100);
    timeline.markFault(at(105));
    succeed(110, 120);
    assertThat(timeline.hasRecovered(at(800), STABLE_FOR)).isFalse();
    succeed(900, 950);
    assertThat(timeline.hasRecovered(at(950), STABLE_FOR)).isFalse();
    succeed(960, 1000);

    assertThat(timeline.hasRecovered(at(1000), STABLE_FOR)).isTrue();
    assertThat(timeline.usualPause()).hasMillis(10);
    assertThat(timeline.longestPause(at(1000))).hasMillis(780);
    assertThat(timeline.perSecond(at(200))).containsExactly(100.0, 100.0, 60.0, 0.0);
  }

  @Test
  void pauseThatHasNotEndedCounts() {
    succeed(0, 100);
    timeline.markFault(at(105));
    succeed(110, 400);

    assertThat(timeline.hasRecovered(at(5000), STABLE_FOR)).isFalse();
    assertThat(timeline.longestPause(at(5000))).hasMillis(4600);
  }

  /** A call of 2 ms ends every 10 ms. */
  private void succeed(int from, int to) {
    for (int end = from; end <= to; end += 10) {
      timeline.succeeded(0, at(end - 2), at(end));
    }
  }

  private static long at(int millis) {
    return Duration.ofMillis(millis).toNanos();
  }
}
