package io.quorate.construction.internal.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class FifoCacheTest {
  private final Map<String, Integer> cache = new FifoCache<>(10, (name, weight) -> weight);

  @Test
  void oldestKeysGoWhenTheWeightIsPassed() {
    cache.put("a", 4);
    cache.put("b", 4);
    cache.put("c", 2);
    assertThat(cache).containsOnlyKeys("a", "b", "c");
    cache.put("c", 3);
    assertThat(cache).containsOnlyKeys("b", "c");
  }

  @Test
  void removingAndReplacingGiveTheRoomBack() {
    cache.put("a", 9);
    cache.put("a", 1);
    cache.put("b", 9);
    assertThat(cache.remove("b")).isEqualTo(9);
    cache.put("c", 9);
    assertThat(cache).containsOnlyKeys("a", "c");
  }

  @Test
  void entryAboveTheBoundIsNotKept() {
    cache.put("a", 11);
    assertThat(cache).isEmpty();
  }
}
