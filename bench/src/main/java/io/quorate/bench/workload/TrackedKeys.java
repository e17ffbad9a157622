package io.quorate.bench.workload;

import static java.util.Objects.requireNonNull;

import io.quorate.bench.driver.Driver;
import io.quorate.bench.load.BulkCalls;
import io.quorate.bench.result.StateCheck;
import io.quorate.client.KeyValue;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A set of keys that remembers the latest acknowledged write of each, and checks every answer
 * against it.
 */
public final class TrackedKeys {
  public static final int VALUE_BYTES = 256;

  /** The values are random, so that no storage engine gains by compression. */
  private static final List<byte[]> VALUES = values(4093);

  private final String prefix;
  private final List<TrackedKey> keys;
  private final AtomicLong wrong = new AtomicLong();
  private final AtomicReference<@Nullable String> firstWrong = new AtomicReference<>();

  private TrackedKeys(String prefix, int count) {
    this.prefix = prefix;
    int width = Integer.toString(count).length();
    this.keys =
        IntStream.range(0, count)
            .mapToObj(Integer::toString)
            .map(digits -> new TrackedKey(prefix + "0".repeat(width - digits.length()) + digits))
            .toList();
  }

  /** Writes each key once. */
  static TrackedKeys create(Driver driver, String prefix, int count) {
    TrackedKeys created = new TrackedKeys(prefix, count);
    BulkCalls.forEach(count, index -> created.write(driver, index, true));
    return created;
  }

  int size() {
    return keys.size();
  }

  int any() {
    return ThreadLocalRandom.current().nextInt(size());
  }

  /** A random one of the keys that belong to this worker alone, so that no two calls combine. */
  int ownedBy(int worker, int workers) {
    return worker
        + workers * ThreadLocalRandom.current().nextInt((size() - worker + workers - 1) / workers);
  }

  int writes(int index) {
    return keys.get(index).writes();
  }

  CompletableFuture<Boolean> put(Driver driver, int index) {
    return write(driver, index, false);
  }

  CompletableFuture<Boolean> get(Driver driver, int index) {
    TrackedKey key = keys.get(index);
    long minVersion = key.version();
    return driver
        .get(key.name)
        .thenApply(found -> recordViolation(key, key.checkRead(found, minVersion)));
  }

  /** Lists all the keys by their prefix. No write may be in flight. */
  CompletableFuture<Boolean> list(Driver driver) {
    return driver.list(prefix).thenApply(this::checkListing);
  }

  /** Reads so many neighbouring keys at one instant. No write may be in flight. */
  CompletableFuture<Boolean> getAll(Driver driver, int count) {
    int first = ThreadLocalRandom.current().nextInt(size() - count + 1);
    List<TrackedKey> chosen = keys.subList(first, first + count);
    return driver
        .getAll(chosen.stream().map(key -> key.name).toList())
        .thenApply(
            found -> {
              for (int i = 0; i < count; i++) {
                recordViolation(chosen.get(i), chosen.get(i).checkFinalRead(found.get(i)));
              }
              return true;
            });
  }

  private boolean checkListing(List<KeyValue.Entry> entries) {
    if (entries.size() != size()) {
      return recordViolation(
          keys.get(0), "is one of " + size() + " keys, but " + entries.size() + " were listed");
    }
    for (int i = 0; i < size(); i++) {
      TrackedKey key = keys.get(i);
      KeyValue.Entry entry = entries.get(i);
      recordViolation(
          key,
          entry.key().equals(key.name)
              ? key.checkFinalRead(Optional.of(entry.versioned()))
              : "is not at its place in a listing");
    }
    return true;
  }

  /** Reads back the keys written since the last check, and reports wrong answers since then. */
  StateCheck check(Driver driver) {
    List<TrackedKey> written = keys.stream().filter(TrackedKey::takeWritten).toList();
    BulkCalls.forEach(
        written.size(),
        index -> {
          TrackedKey key = written.get(index);
          return driver
              .get(key.name)
              .thenApply(found -> recordViolation(key, key.checkFinalRead(found)));
        });
    long count = wrong.getAndSet(0);
    return count == 0
        ? StateCheck.that(true, "no stale answer; %,d written keys read back", written.size())
        : StateCheck.that(
            false, "%,d wrong answers; %s", count, requireNonNull(firstWrong.getAndSet(null)));
  }

  private CompletableFuture<Boolean> write(Driver driver, int index, boolean create) {
    TrackedKey key = keys.get(index);
    byte[] value = VALUES.get((index + key.beginWrite()) % VALUES.size());
    long minVersion = key.version();
    return (create ? driver.create(key.name, value) : driver.put(key.name, value))
        .thenApply(version -> recordViolation(key, key.acknowledge(version, value, minVersion)));
  }

  private boolean recordViolation(TrackedKey key, @Nullable String violation) {
    if (violation != null) {
      firstWrong.compareAndSet(null, key.name + " " + violation);
      wrong.incrementAndGet();
    }
    return true;
  }

  private static List<byte[]> values(int count) {
    SplittableRandom random = new SplittableRandom(1);
    List<byte[]> values = Stream.generate(() -> new byte[VALUE_BYTES]).limit(count).toList();
    values.forEach(random::nextBytes);
    return values;
  }
}
