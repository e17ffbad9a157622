package io.quorate.examples;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.server.EmbeddedCluster;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ExamplesTest {
  @Test
  void workersGetSmallDistinctIds() {
    try (EmbeddedCluster cluster = EmbeddedCluster.start(3)) {
      List<Integer> ids =
          IntStream.range(0, 4)
              .parallel()
              .mapToObj(i -> WorkerId.claim(cluster.endpoints(), "job"))
              .toList();
      assertThat(ids).doesNotHaveDuplicates().allMatch(id -> id >= 1 && id <= 7);
    }
  }

  @Test
  void theatreSellsEachSeatOnce() {
    try (EmbeddedCluster cluster = EmbeddedCluster.start(3)) {
      assertThat(Theatre.sellOut(cluster.endpoints()))
          .isEqualTo(IntStream.rangeClosed(1, 20).boxed().toList());
    }
  }
}
