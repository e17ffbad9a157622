package io.quorate.sim;

import io.quorate.client.Lease;
import io.quorate.client.Lock;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** A script about one lock, whose leases last two seconds. */
abstract class LeaseScript extends Script {
  static final Duration LEASE = Duration.ofSeconds(2);

  /** A lease, and the few calls that it takes to end one. */
  static final Duration ON_TIME = LEASE.plusMillis(100);

  static Lock lockOf(SimClient client) {
    return client.quorate().lock("l", LEASE);
  }

  /** Returns once the client has its place in the line. */
  CompletableFuture<Lease> queue(SimClient client) {
    CompletableFuture<Lease> turn = lockOf(client).acquireAsync();
    pass(50);
    return turn;
  }

  void isolate(SimClient client) {
    world.nodes().forEach(node -> world.network().cut(client.host(), node.id()));
  }

  Duration timeUntil(CompletableFuture<?> event) {
    return timeOf(() -> world.get(event));
  }
}
