package io.quorate.primitives.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BackoffTest {
  @Test
  void windowDoublesUpToItsLimitAndNeverOverflows() {
    assertThat(IntStream.range(0, 5).mapToLong(failures -> Backoff.window(10, failures, 50)))
        .containsExactly(10L, 20L, 40L, 50L, 50L);
    assertThat(
            IntStream.range(60, 200)
                .mapToLong(failures -> Backoff.window(10, failures, Long.MAX_VALUE)))
        .containsOnly(Long.MAX_VALUE);
  }
}
