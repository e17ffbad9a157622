package io.quorate.bench.systems;

import io.quorate.bench.driver.Driver;
import io.quorate.bench.paxos.PaxosClient;
import io.quorate.client.Versioned;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Drives the Paxos baseline through its client, which finds the leader and retries by itself. */
record PaxosDriver(PaxosClient client) implements Driver {
  @Override
  public CompletableFuture<Optional<Versioned>> get(String key) {
    return client.get(key);
  }

  @Override
  public CompletableFuture<Long> put(String key, byte[] value) {
    return client.put(key, value);
  }

  @Override
  public CompletableFuture<CasOutcome> compareAndSet(String key, long version, byte[] value) {
    return client.compareAndSet(key, version, value).thenApply(r -> CasOutcome.of(r.succeeded()));
  }

  @Override
  public CounterHandle counter(String name) {
    return CounterHandle.of(() -> client.add(name, 1), () -> client.add(name, 0));
  }

  @Override
  public void close() {
    client.close();
  }
}
