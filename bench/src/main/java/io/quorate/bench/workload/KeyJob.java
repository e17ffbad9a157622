package io.quorate.bench.workload;

import io.quorate.bench.driver.Driver;
import io.quorate.bench.load.LoadTask;
import io.quorate.bench.result.StateCheck;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;

/** The jobs on many keys. */
record KeyJob(TrackedKeys keys, Driver reader, LoadTask task) implements Job {
  static Job updates(TrackedKeys keys, Driver driver, int workers) {
    return new KeyJob(keys, driver, worker -> keys.put(driver, keys.ownedBy(worker, workers)));
  }

  /** The drivers take turns on each key, after the first has created it. */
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

  /** Zipfian keys. An operation that is no read is an update, after a read if so asked. */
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
