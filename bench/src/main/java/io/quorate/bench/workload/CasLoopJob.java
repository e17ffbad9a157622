package io.quorate.bench.workload;

import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.Waits;
import io.quorate.bench.result.Check;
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
  private final Increments increments = new Increments();

  /** For each lane, what its failed compare found. That saves the next attempt its read. */
  private final AtomicReferenceArray<@Nullable Versioned> found;

  CasLoopJob(List<Driver> clients, String key, int lanes) {
    this.clients = clients;
    this.key = key;
    this.found = new AtomicReferenceArray<>(lanes);
    Waits.join(clients.get(0).create(key, encode(0)));
  }

  @Override
  public CompletableFuture<Boolean> call(int lane) {
    Driver client = clients.get(lane % clients.size());
    Versioned known = found.getAndSet(lane, null);
    return known != null
        ? attempt(client, lane, known)
        : client.peek(key).thenCompose(now -> attempt(client, lane, now.orElseThrow()));
  }

  @Override
  public Check check() {
    return increments.check(decode(Waits.persist(() -> clients.get(0).get(key)).orElseThrow()));
  }

  private CompletableFuture<Boolean> attempt(Driver client, int lane, Versioned now) {
    increments.attempt();
    return client
        .compareAndSet(key, now.version(), encode(decode(now) + 1))
        .thenApply(
            compared -> {
              found.set(lane, compared.found().orElse(null));
              return increments.answer(compared.succeeded());
            });
  }

  private static byte[] encode(long number) {
    return ByteBuffer.allocate(Long.BYTES).putLong(number).array();
  }

  private static long decode(Versioned stored) {
    return ByteBuffer.wrap(stored.value()).getLong();
  }
}
