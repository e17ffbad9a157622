package io.quorate.bench.workload;

import io.quorate.bench.driver.Driver;
import io.quorate.bench.load.LoadTask;
import io.quorate.bench.result.StateCheck;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;

/** A job that reads or updates many keys, and checks them by reading them back. */
record KeyJob(TrackedKeys keys, Driver reader, LoadTask task) implements Job {
  private static final int CONSISTENT_READ_KEYS = 100;

  /** Any client updates any key, so two calls in flight may meet on one. */
  static Job sharedUpdates(TrackedKeys keys, List<Driver> clients) {
    return new KeyJob(
        keys, clients.get(0), worker -> keys.put(clients.get(worker % clients.size()), keys.any()));
  }

  static Job sharedReads(TrackedKeys keys, List<Driver> clients) {
    return new KeyJob(
        keys, clients.get(0), worker -> keys.get(clients.get(worker % clients.size()), keys.any()));
  }

  static Job updates(TrackedKeys keys, Driver driver, int workers) {
    return new KeyJob(keys, driver, worker -> keys.put(driver, keys.ownedBy(worker, workers)));
  }

  /**
   * The drivers take turns on each key, so that none updates a key that it wrote last. The first
   * driver must be the one that created the keys.
   */
  static Job coldUpdates(TrackedKeys keys, List<Driver> drivers, int workers) {
    return new KeyJob(
        keys,
        drivers.get(0),
        worker -> {
          int key = keys.ownedBy(worker, workers);
          return keys.put(drivers.get(keys.writes(key) % drivers.size()), key);
        });
  }

  static Job reads(TrackedKeys keys, Driver driver, int workers) {
    return new KeyJob(keys, driver, worker -> keys.get(driver, keys.ownedBy(worker, workers)));
  }

  static Job listings(TrackedKeys keys, Driver driver) {
    return new KeyJob(keys, driver, worker -> keys.list(driver));
  }

  static Job consistentReads(TrackedKeys keys, Driver driver) {
    return new KeyJob(keys, driver, worker -> keys.getAll(driver, CONSISTENT_READ_KEYS));
  }

  /**
   * A YCSB mix on Zipfian keys. Each operation is either a read or an update. With {@code
   * readsFirst}, an update reads its key first.
   */
  static Job ycsb(TrackedKeys keys, Driver driver, double readShare, boolean readsFirst) {
    Zipfian zipfian = new Zipfian(keys.size());
    return new KeyJob(
        keys,
        driver,
        worker -> {
          ThreadLocalRandom random = ThreadLocalRandom.current();
          int key = zipfian.next(random);
          if (random.nextDouble() < readShare) {
            return keys.get(driver, key);
          }
          return readsFirst
              ? keys.get(driver, key).thenCompose(read -> keys.put(driver, key))
              : keys.put(driver, key);
        });
  }

  @Override
  public CompletableFuture<Boolean> call(int worker) {
    return task.call(worker);
  }

  @Override
  public StateCheck check() {
    return keys.check(reader);
  }
}
