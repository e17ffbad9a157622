package io.quorate.bench.workload;

import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.Waits;
import io.quorate.bench.result.Check;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** All clients increment one counter, in the cheapest way that their system has. */
final class CounterJob implements Job {
  private final List<Driver.Tally> tallies;
  private final Increments increments = new Increments();

  CounterJob(List<Driver> clients, String name) {
    this.tallies = clients.stream().map(client -> client.tally(name)).toList();
    Waits.join(tallies.get(0).create());
  }

  @Override
  public CompletableFuture<Boolean> call(int lane) {
    increments.attempt();
    return tallies
        .get(lane % tallies.size())
        .increment()
        .thenApply(done -> increments.answer(true));
  }

  @Override
  public Check check() {
    return increments.check(Waits.persist(tallies.get(0)::read));
  }
}
