package io.quorate.bench.paxos;

import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The calls of {@link PaxosClient}, so that one workload serves real and simulated clients. */
interface StoreClient {
  CompletableFuture<Optional<Versioned>> get(String key);

  CompletableFuture<Long> put(String key, byte[] value);

  CompletableFuture<KeyValue.CasResult> compareAndSet(String key, long version, byte[] value);

  CompletableFuture<Long> add(String counter, long amount);
}
