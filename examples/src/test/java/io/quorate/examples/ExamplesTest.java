package io.quorate.examples;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.server.EmbeddedCluster;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ExamplesTest {
  @Test
  void theatreSellsEachSeatOnce() {
    try (EmbeddedCluster cluster = EmbeddedCluster.start(3)) {
      assertThat(Theatre.sellOut(cluster.endpoints()))
          .isEqualTo(IntStream.rangeClosed(1, 20).boxed().toList());
    }
  }
}
