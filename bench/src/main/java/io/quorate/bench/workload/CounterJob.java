package io.quorate.bench.workload;

import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.result.StateCheck;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** All clients increment one counter, each through a handle of its own. */
final class CounterJob implements Job {
  private final List<Driver.CounterHandle> counters;
  private final IncrementTracker increments = new IncrementTracker();

  CounterJob(List<Driver.CounterHandle> counters) {
    this.counters = counters;
    BoundedWaits.join(counters.get(0).create());
  }

  @Override
  public CompletableFuture<Boolean> call(int worker) {
    increments.attempt();
    return counters
        .get(worker % counters.size())
        .increment()
        .thenApply(done -> increments.answer(true));
  }

  @Override
  public StateCheck check() {
    return increments.check(BoundedWaits.retry(counters.get(0)::read));
  }
}
