package io.quorate.bench.workload;

import static java.util.Objects.requireNonNull;

import io.quorate.bench.driver.Driver;
import io.quorate.bench.load.Bulk;
import io.quorate.bench.result.Check;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A set of keys, with the latest acknowledged write of each, to which every answer is held. */
public final class Keys {
  public static final int VALUE_BYTES = 256;

  /** Random, so that no storage engine gains by compression. */
  private static final List<byte[]> VALUES = values(4093);

  private final List<Key> keys;
  private final AtomicLong wrong = new AtomicLong();
  private final AtomicReference<@Nullable String> firstWrong = new AtomicReference<>();

  private Keys(String prefix, int count) {
    int width = Integer.toString(count).length();
    this.keys =
        IntStream.range(0, count)
            .mapToObj(Integer::toString)
            .map(digits -> new Key(prefix + "0".repeat(width - digits.length()) + digits))
            .toList();
  }

  /** Writes each key once. */
  static Keys create(Driver driver, String prefix, int count) {
    Keys created = new Keys(prefix, count);
    Bulk.forEach(count, index -> created.write(driver, index, true));
    return created;
  }

  int size() {
    return keys.size();
  }

  /** A random one of the keys that belong to this lane alone, so that no two calls combine. */
  int ownedBy(int lane, int lanes) {
    return lane + lanes * ThreadLocalRandom.current().nextInt((size() - lane + lanes - 1) / lanes);
  }

  int writes(int index) {
    return keys.get(index).writes();
  }

  CompletableFuture<Boolean> put(Driver driver, int index) {
    return write(driver, index, false);
  }

  CompletableFuture<Boolean> get(Driver driver, int index) {
    Key key = keys.get(index);
    long floor = key.version();
    return driver.get(key.name).thenApply(found -> note(key, key.faultInRead(found, floor)));
  }

  /** Reads back the keys written since the last check, and reports wrong answers since then. */
  Check check(Driver driver) {
    List<Key> written = keys.stream().filter(Key::takeWritten).toList();
    Bulk.forEach(
        written.size(),
        index -> {
          Key key = written.get(index);
          return driver.get(key.name).thenApply(found -> note(key, key.faultAtRest(found)));
        });
    long count = wrong.getAndSet(0);
    return count == 0
        ? Check.that(true, "no stale answer; %,d written keys read back", written.size())
        : Check.that(
            false, "%,d wrong answers; %s", count, requireNonNull(firstWrong.getAndSet(null)));
  }

  private CompletableFuture<Boolean> write(Driver driver, int index, boolean create) {
    Key key = keys.get(index);
    byte[] value = VALUES.get((index + key.beginWrite()) % VALUES.size());
    long floor = key.version();
    return (create ? driver.create(key.name, value) : driver.put(key.name, value))
        .thenApply(version -> note(key, key.acknowledge(version, value, floor)));
  }

  private boolean note(Key key, @Nullable String fault) {
    if (fault != null) {
      firstWrong.compareAndSet(null, key.name + " " + fault);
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
