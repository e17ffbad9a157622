package io.quorate.bench.workload;

import io.quorate.bench.driver.Driver;
import io.quorate.bench.load.Task;
import io.quorate.bench.result.Check;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;

/** The jobs on many keys. */
record KeyJob(Keys keys, Driver reader, Task task) implements Job {
  static Job updates(Keys keys, Driver driver, int lanes) {
    return new KeyJob(keys, driver, lane -> keys.put(driver, keys.ownedBy(lane, lanes)));
  }

  /** The drivers take turns on each key, after the first has created it. */
  static Job coldUpdates(Keys keys, List<Driver> drivers, int lanes) {
    return new KeyJob(
        keys,
        drivers.get(0),
        lane -> {
          int key = keys.ownedBy(lane, lanes);
          return keys.put(drivers.get(keys.writes(key) % drivers.size()), key);
        });
  }

  static Job reads(Keys keys, Driver driver, int lanes) {
    return new KeyJob(keys, driver, lane -> keys.get(driver, keys.ownedBy(lane, lanes)));
  }

  /** Zipfian keys. An operation that is no read is an update, after a read if so asked. */
  static Job ycsb(Keys keys, Driver driver, double readShare, boolean readsFirst) {
    Zipfian zipfian = new Zipfian(keys.size());
    return new KeyJob(
        keys,
        driver,
        lane -> {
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
  public CompletableFuture<Boolean> call(int lane) {
    return task.call(lane);
  }

  @Override
  public Check check() {
    return keys.check(reader);
  }
}
