package io.quorate.sim;

import io.quorate.client.Lease;
import io.quorate.client.Lock;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** A script about one lock, whose leases last two seconds. */
abstract class LeaseScenario extends Scenario {
  static final Duration LEASE = Duration.ofSeconds(2);

  /** A lease, and the few calls that it takes to end one. */
  static final Duration MAX_TAKEOVER_TIME = LEASE.plusMillis(100);

  static Lock lockOf(SimClient client) {
    return client.quorate().lock("l", LEASE);
  }

  /** Returns once the client has its place in the line. */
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
