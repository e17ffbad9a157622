package io.quorate.bench.driver;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * One client of a system. It is safe for many threads, no call blocks, and every future completes
 * within a few seconds. Versions are positive, and rise with each write of a key.
 */
public interface Driver extends AutoCloseable {
  /** A linearizable read. */
  CompletableFuture<Optional<Versioned>> get(String key);

  /** A read that may be stale, for use before a compare-and-set. */
  default CompletableFuture<Optional<Versioned>> getStale(String key) {
    return get(key);
  }

  /** Overwrites a key that was created before, and returns its new version. */
  CompletableFuture<Long> put(String key, byte[] value);

  /** Writes a key that may be absent, and returns its version. */
  default CompletableFuture<Long> create(String key, byte[] value) {
    return put(key, value);
  }

  /** Overwrites a key that was created before, if it is still at this version. */
  CompletableFuture<CasOutcome> compareAndSet(String key, long version, byte[] value);

  /** Returns all keys that begin with the prefix, in order, with their values. */
  default CompletableFuture<List<KeyValue.Entry>> list(String prefix) {
    throw new UnsupportedOperationException("this client cannot list keys with their values");
  }

  /** Reads all these keys at one instant, linearizably. The answers are in the keys' order. */
  default CompletableFuture<List<Optional<Versioned>>> getAll(List<String> keys) {
    throw new UnsupportedOperationException("this client has no consistent read");
  }

  /**
   * Reads keys that were created before, and replaces their values at one instant. After a conflict
   * it tries again, for as long as the SDK's default timeout.
   *
   * @param change maps the old values to the new ones, both in the keys' order
   */
  default CompletableFuture<?> updateAll(List<String> keys, UnaryOperator<List<byte[]>> change) {
    throw new UnsupportedOperationException("this client has no transactions");
  }

  /** Takes a backup's snapshot and reads all of it. Unlike the other calls, this blocks. */
  default void readSnapshot() {
    throw new UnsupportedOperationException("this client takes no backups");
  }

  /** The system's cheapest counter under this name. */
  CounterHandle counter(String name);

  /** A counter that is an object of the user's own type, incremented by the user's function. */
  default CounterHandle countingObject(String name) {
    throw new UnsupportedOperationException("this client runs no user's functions");
  }

  /** The register of this name, for the paper's compare-and-set experiment. */
  default CasRegister casRegister(String name) {
    return new VersionedCasRegister(this, name);
  }

  /** The system's lock of this name. Unlike the other calls, this may wait for the cluster. */
  default Mutex mutex(String name) {
    throw new UnsupportedOperationException("this client has no lock");
  }

  @Override
  void close();

  /**
   * The answer of a compare-and-set.
   *
   * @param found what the key held instead, if the system reports that with a failure
   */
  record CasOutcome(boolean succeeded, Optional<Versioned> found) {
    public static CasOutcome of(boolean succeeded) {
      return new CasOutcome(succeeded, Optional.empty());
    }
  }

  /** A counter that starts at zero. */
  interface CounterHandle {
    /** Makes a handle for a counter that does not have to be created first. */
    static CounterHandle of(
        Supplier<CompletableFuture<?>> increment, Supplier<CompletableFuture<Long>> read) {
      return new CounterHandle() {
        @Override
        public CompletableFuture<?> increment() {
          return increment.get();
        }

        @Override
        public CompletableFuture<Long> read() {
          return read.get();
        }
      };
    }

    default CompletableFuture<?> create() {
      return completedFuture(true);
    }

    CompletableFuture<?> increment();

    CompletableFuture<Long> read();
  }

  /** A register that holds a number from 0 to 9, starts at zero, and compares by value. */
  interface CasRegister {
    default CompletableFuture<?> create() {
      return completedFuture(true);
    }

    /** Returns whether the value was replaced. It is linearizable in both cases. */
    CompletableFuture<Boolean> compareAndSet(int expected, int next);

    CompletableFuture<Integer> read();
  }
}
