package io.quorate.bench.workload;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.quorate.bench.driver.Driver;
import io.quorate.client.Versioned;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A store in memory, whose next write can be made to go wrong. */
final class FakeStore implements Driver {
  enum WriteFault {
    NONE,
    LOST,
    DOUBLED,
    GARBLED,
    APPLIED_WITHOUT_ANSWER,
    DROPPED_WITHOUT_ANSWER
  }

  private final Map<String, Versioned> items;
  private final Map<String, FakeStore> lastWriters;
  private WriteFault next = WriteFault.NONE;
  private int warmWrites;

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
  public CounterHandle counter(String name) {
    return CounterHandle.of(() -> put(name, new byte[0]), () -> completedFuture(version(name)));
  }

  @Override
  public void close() {}

  private long version(String key) {
    return items.containsKey(key) ? items.get(key).version() : 0;
  }
}
