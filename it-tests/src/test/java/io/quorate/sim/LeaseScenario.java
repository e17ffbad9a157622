package io.quorate.sim;

import io.quorate.client.Lease;
import io.quorate.client.Lock;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** A scenario with one lock, whose leases last two seconds. */
abstract class LeaseScenario extends Scenario {
  static final Duration LEASE = Duration.ofSeconds(2);

  /** One lease, plus time for the few calls that expire it. */
  static final Duration MAX_TAKEOVER_TIME = LEASE.plusMillis(100);

  static Lock lockOf(SimClient client) {
    return client.quorate().lock("l", LEASE);
  }

  /** Starts an acquire, and returns once the client is among the waiters. */
  CompletableFuture<Lease> startWaiting(SimClient client) {
    CompletableFuture<Lease> acquire = lockOf(client).acquireAsync();
    runMillis(50);
    return acquire;
  }

  void isolate(SimClient client) {
    world.nodes().forEach(node -> world.network().cut(client.host(), node.id()));
  }

  Duration timeUntil(CompletableFuture<?> event) {
    return timeOf(() -> world.get(event));
  }
}
