package io.quorate.sim.run;

import io.quorate.sim.world.Timeline;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The object names that a workload uses. The first gets at least half of the calls, so that it is
 * contended.
 */
record NamePool(Timeline timeline, List<String> all) {
  static NamePool of(Timeline timeline, String prefix) {
    int count = timeline.oneOf(List.of(1, 1, 2, 6));
    return new NamePool(timeline, IntStream.range(0, count).mapToObj(i -> prefix + i).toList());
  }

  String next() {
    return timeline.chance(0.5) ? all.get(0) : timeline.oneOf(all);
  }

  CompletableFuture<?> forEach(Function<String, CompletableFuture<?>> call) {
    return CompletableFuture.allOf(all.stream().map(call).toArray(CompletableFuture<?>[]::new));
  }
}
