package io.quorate.bench.workload;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.quorate.bench.driver.Driver;
import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** A store in memory, whose next write can be made to go wrong. */
final class FakeStore implements Driver {
  enum WriteFault {
    NONE,
    LOST,
    DOUBLED,
    GARBLED,
    APPLIED_WITHOUT_ANSWER,
    TORN_WITHOUT_ANSWER,
    DROPPED_WITHOUT_ANSWER
  }

  private final Map<String, Versioned> items;
  private final Map<String, FakeStore> lastWriters;
  private WriteFault next = WriteFault.NONE;
  private int warmWrites;
  private UnaryOperator<List<KeyValue.Entry>> listingFault = UnaryOperator.identity();

  FakeStore() {
    this.items = new HashMap<>();
    this.lastWriters = new HashMap<>();
  }

  /** Another client of the same store. */
  FakeStore(FakeStore other) {
    this.items = other.items;
    this.lastWriters = other.lastWriters;
  }

  void nextWriteIs(WriteFault fault) {
    next = fault;
  }

  void listingsAre(UnaryOperator<List<KeyValue.Entry>> fault) {
    listingFault = fault;
  }

  boolean isPending() {
    return next != WriteFault.NONE;
  }

  int warmWrites() {
    return warmWrites;
  }

  @Override
  public synchronized CompletableFuture<Optional<Versioned>> get(String key) {
    return completedFuture(Optional.ofNullable(items.get(key)));
  }

  @Override
  public synchronized CompletableFuture<Long> put(String key, byte[] value) {
    WriteFault fault = next;
    next = WriteFault.NONE;
    warmWrites += equals(lastWriters.put(key, this)) ? 1 : 0;
    long version = version(key) + 1;
    switch (fault) {
      case LOST, DROPPED_WITHOUT_ANSWER -> {}
      case DOUBLED -> items.put(key, new Versioned(value, version + 1));
      case GARBLED -> items.put(key, new Versioned(new byte[value.length], version));
      default -> items.put(key, new Versioned(value, version));
    }
    return fault.name().endsWith("WITHOUT_ANSWER")
        ? failedFuture(new IllegalStateException("timed out"))
        : completedFuture(version);
  }

  @Override
  public synchronized CompletableFuture<CasOutcome> compareAndSet(
      String key, long at, byte[] value) {
    return version(key) == at
        ? put(key, value).thenApply(version -> CasOutcome.of(true))
        : completedFuture(CasOutcome.of(false));
  }

  @Override
  public synchronized CompletableFuture<List<KeyValue.Entry>> list(String prefix) {
    return completedFuture(
        listingFault.apply(
            items.keySet().stream()
                .filter(key -> key.startsWith(prefix))
                .sorted()
                .map(key -> new KeyValue.Entry(key, items.get(key)))
                .toList()));
  }

  @Override
  public synchronized CompletableFuture<List<Optional<Versioned>>> getAll(List<String> keys) {
    return completedFuture(keys.stream().map(key -> get(key).join()).toList());
  }

  /** The next fault strikes every write of the transaction, unless it tears the transaction. */
  @Override
  public synchronized CompletableFuture<?> updateAll(
      List<String> keys, UnaryOperator<List<byte[]>> change) {
    WriteFault fault = next;
    List<byte[]> values = change.apply(keys.stream().map(key -> items.get(key).value()).toList());
    if (fault == WriteFault.DOUBLED) {
      values = change.apply(values);
    }
    CompletableFuture<?> answer = completedFuture(true);
    for (int i = 0; i < keys.size(); i++) {
      next =
          fault == WriteFault.TORN_WITHOUT_ANSWER && i > 0
              ? WriteFault.DROPPED_WITHOUT_ANSWER
              : fault;
      answer = put(keys.get(i), values.get(i));
    }
    return answer;
  }

  @Override
  public CounterHandle counter(String name) {
    return CounterHandle.of(() -> put(name, new byte[0]), () -> completedFuture(version(name)));
  }

  @Override
  public void close() {}

  private long version(String key) {
    return items.containsKey(key) ? items.get(key).version() : 0;
  }
}
