package io.quorate.bench.systems;

import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.Mutex;
import io.quorate.client.Codecs;
import io.quorate.client.Counter;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import io.quorate.client.internal.QuorateClient;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** Drives Quorate through the Java SDK, with its default settings. */
final class SdkDriver implements Driver {
  private static final int PAGE_SIZE = 1000;

  private final Quorate quorate;
  private final KeyValue keyValue;

  SdkDriver(String endpoints) {
    this.quorate = Quorate.connect(endpoints);
    this.keyValue = quorate.keyValue();
  }

  @Override
  public CompletableFuture<Optional<Versioned>> get(String key) {
    return keyValue.getAsync(key);
  }

  @Override
  public CompletableFuture<Long> put(String key, byte[] value) {
    return keyValue.putAsync(key, value);
  }

  @Override
  public CompletableFuture<CasOutcome> compareAndSet(String key, long version, byte[] value) {
    return keyValue
        .compareAndSetAsync(key, version, value)
        .thenApply(r -> CasOutcome.of(r.succeeded()));
  }

  @Override
  public CompletableFuture<List<KeyValue.Entry>> list(String prefix) {
    return listAfter(prefix, "", new ArrayList<>());
  }

  private CompletableFuture<List<KeyValue.Entry>> listAfter(
      String prefix, String after, List<KeyValue.Entry> entries) {
    return keyValue
        .listAsync(prefix, after, PAGE_SIZE)
        .thenCompose(
            page -> {
              entries.addAll(page.entries());
              return page.next()
                  .map(next -> listAfter(prefix, next, entries))
                  .orElseGet(() -> CompletableFuture.completedFuture(entries));
            });
  }

  @Override
  public CompletableFuture<List<Optional<Versioned>>> getAll(List<String> keys) {
    return quorate.transactAsync(
        tx -> {
          tx.prefetch(keys);
          return keys.stream().map(tx::get).toList();
        });
  }

  @Override
  public CompletableFuture<?> updateAll(List<String> keys, UnaryOperator<List<byte[]>> change) {
    return quorate.transactAsync(
        tx -> {
          tx.prefetch(keys);
          List<byte[]> values =
              change.apply(keys.stream().map(key -> tx.get(key).orElseThrow().value()).toList());
          for (int i = 0; i < keys.size(); i++) {
            tx.put(keys.get(i), values.get(i));
          }
          return true;
        });
  }

  @Override
  public void readSnapshot() {
    ((QuorateClient) quorate).admin().snapshotAndCount();
  }

  @Override
  public CounterHandle counter(String name) {
    Counter counter = quorate.counter(name);
    return CounterHandle.of(() -> counter.addAsync(1), counter::getAsync);
  }

  @Override
  public CounterHandle countingObject(String name) {
    return counterOn(quorate.object(name, 0L, Codecs.longs()));
  }

  static CounterHandle counterOn(SharedObject<Long> total) {
    return CounterHandle.of(
        () -> total.invokeAsync(n -> Transition.to(n + 1, n + 1)), total::readAsync);
  }

  @Override
  public CasRegister casRegister(String name) {
    return new ObjectCasRegister(quorate.object(name, 0L, Codecs.longs()));
  }

  @Override
  public Mutex mutex(String name) {
    return new SdkMutex(quorate.lock(name));
  }

  @Override
  public void close() {
    quorate.close();
  }
}
