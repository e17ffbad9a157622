package io.quorate.bench.workload;

import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.result.StateCheck;
import io.quorate.client.Versioned;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** All clients increment one number by read and compare-and-set, and try again at once. */
final class CasLoopJob implements Job {
  private final List<Driver> clients;
  private final String key;
  private final IncrementTracker increments = new IncrementTracker();

  /** For each worker, what its failed compare found. That saves its next attempt the read. */
  private final AtomicReferenceArray<@Nullable Versioned> found;

  CasLoopJob(List<Driver> clients, String key, int workers) {
    this.clients = clients;
    this.key = key;
    this.found = new AtomicReferenceArray<>(workers);
    BoundedWaits.join(clients.get(0).create(key, encode(0)));
  }

  @Override
  public CompletableFuture<Boolean> call(int worker) {
    Driver client = clients.get(worker % clients.size());
    Versioned known = found.getAndSet(worker, null);
    return known != null
        ? attempt(client, worker, known)
        : client
            .getStale(key)
            .thenCompose(current -> attempt(client, worker, current.orElseThrow()));
  }

  @Override
  public StateCheck check() {
    return increments.check(
        decode(BoundedWaits.retry(() -> clients.get(0).get(key)).orElseThrow()));
  }

  private CompletableFuture<Boolean> attempt(Driver client, int worker, Versioned current) {
    increments.attempt();
    return client
        .compareAndSet(key, current.version(), encode(decode(current) + 1))
        .thenApply(
            outcome -> {
              found.set(worker, outcome.found().orElse(null));
              return increments.answer(outcome.succeeded());
            });
  }

  private static byte[] encode(long number) {
    return ByteBuffer.allocate(Long.BYTES).putLong(number).array();
  }

  private static long decode(Versioned stored) {
    return ByteBuffer.wrap(stored.value()).getLong();
  }
}
