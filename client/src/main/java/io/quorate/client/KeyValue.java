package io.quorate.client;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A linearizable key-value store. A key is 1 to 1,024 bytes of UTF-8, and a value at most 1 MiB.
 *
 * <p>A key's version rises with every change, also across deletion. Version 0 stands for "absent".
 * {@link Quorate} describes how calls end.
 */
public interface KeyValue {
  /** Returns the key's value and version, or nothing if it is absent. */
  Optional<Versioned> get(String key);

  /** Sets the value, and returns the new version. */
  long put(String key, byte[] value);

  /** Removes the key, and returns whether it was there. */
  boolean delete(String key);

  /** Sets the value only if the key is at the expected version; for 0, only if it is absent. */
  CasResult compareAndSet(String key, long expectedVersion, byte[] value);

  /** Removes the key only if it is at the expected version, and returns whether it did. */
  boolean compareAndDelete(String key, long expectedVersion);

  /**
   * Lets the key expire after the given time from now, and keeps its value. This is a change, like
   * a put through {@link #withTtl}.
   *
   * @return the new version, or nothing if the key is absent or has expired
   */
  OptionalLong renew(String key, Duration ttl);

  /**
   * A view whose {@link #put} and {@link #compareAndSet} write keys that expire. Without it, they
   * write keys that stay, whatever expiry the key had.
   *
   * <p>The writer's clock sets the time of expiry, and the first client or node whose clock has
   * passed it deletes the key. So a wrong clock can make a key go early or late. But once anyone
   * has seen it gone, nobody sees it again.
   *
   * @param ttl from 1 millisecond to 3,650 days
   */
  KeyValue withTtl(Duration ttl);

  /**
   * A view whose {@link #put} and {@link #compareAndSet} bind keys to a lease: a {@linkplain
   * Quorate#session session}, a lock, a leadership or a queue's claim. The nodes delete those keys
   * when the lease is released, or within a second after it has run out. They go one by one, and
   * not at one instant. A key that has been written again without the lease stays.
   *
   * <p>A write throws {@link NotHeldException} if the lease is known to be lost or released.
   */
  KeyValue withLease(Lease lease);

  /**
   * A view whose writes and deletes throw {@link NotHeldException} once their key has seen a higher
   * token. Reads are not guarded, and writes without a token always pass.
   *
   * <p>A key remembers its highest token for good, also while it is deleted or expired. It learns
   * one even from a compare that fails or a delete that finds nothing. A key that exists then keeps
   * its value under a new version.
   *
   * @param token above zero; all tokens that guard one key must come from the same lock
   */
  KeyValue withFencingToken(long token);

  /**
   * Returns one page of the keys that begin with the prefix, in the order of their UTF-8 bytes.
   * Each entry is read linearizably, but a page is not one instant across keys. A listing contains
   * every key that existed all through it, except one that this client {@linkplain
   * UnreadableObjectException cannot read}, which is logged.
   *
   * @param after empty for the first page, and then the {@link Page#next} of the page before
   * @param limit the most entries wanted; a page holds at most 1,000, and about 2 MiB
   */
  Page list(String prefix, String after, int limit);

  /** Returns all keys that begin with the prefix, and fetches each page when it is reached. */
  Stream<Entry> list(String prefix);

  /**
   * Tells the listener the key's present state, and then its changes, until the watch is closed. It
   * returns at once, has no deadline, and goes on through the deaths and restarts of nodes.
   */
  Watch watch(String key, Listener listener);

  /**
   * Like {@link #watch}, for all keys that begin with the prefix. Keys come in no certain order. A
   * state that this client {@linkplain UnreadableObjectException cannot read} is logged and
   * skipped.
   */
  Watch watchPrefix(String prefix, Listener listener);

  /** The twin of {@link #get}. */
  CompletableFuture<Optional<Versioned>> getAsync(String key);

  /** The twin of {@link #put}. */
  CompletableFuture<Long> putAsync(String key, byte[] value);

  /** The twin of {@link #delete}. */
  CompletableFuture<Boolean> deleteAsync(String key);

  /** The twin of {@link #compareAndSet}. */
  CompletableFuture<CasResult> compareAndSetAsync(String key, long expectedVersion, byte[] value);

  /** The twin of {@link #compareAndDelete}. */
  CompletableFuture<Boolean> compareAndDeleteAsync(String key, long expectedVersion);

  /** The twin of {@link #renew}. */
  CompletableFuture<OptionalLong> renewAsync(String key, Duration ttl);

  /** The twin of {@link #list(String, String, int)}. */
  CompletableFuture<Page> listAsync(String prefix, String after, int limit);

  /**
   * Hears of watched keys. It runs on the client's workers, one event at a time, and may block or
   * make calls. If it throws, that is logged and the watch goes on.
   *
   * <p>It gets committed states only, in the order of their versions for each key. States that were
   * overwritten meanwhile may be skipped, the more so the slower it is, but the last one never is.
   */
  @FunctionalInterface
  interface Listener {
    /**
     * The key has this value, or it was deleted or has expired. A key that is absent is reported
     * only if its last event showed a value.
     */
    void onChange(String key, Optional<Versioned> value);

    /** All that was there when the watch began, or when its outage ended, has been delivered. */
    default void onCurrent() {}

    /**
     * No majority answers, so what was delivered may be stale until the next {@link #onCurrent}.
     */
    default void onCutOff(String reason) {}

    /**
     * The watch is over: a right is missing, a limit was passed, the one watched key has another
     * type or is unreadable, or the client was closed. Nothing follows.
     */
    default void onFailure(RuntimeException failure) {}
  }

  /** A watch that has been started. */
  interface Watch extends AutoCloseable {
    /** Ends the watch. It does not wait for an event that is being delivered, and none follows. */
    @Override
    void close();
  }

  /**
   * The answer of {@link #compareAndSet}.
   *
   * @param version the key's version after the call, whether or not it succeeded
   * @param current after a failure, the key as it is, unless it is absent. The version determines
   *     it, so {@code equals} leaves it out.
   */
  record CasResult(boolean succeeded, long version, Optional<Versioned> current) {
    /** A result without the current value. */
    public CasResult(boolean succeeded, long version) {
      this(succeeded, version, Optional.empty());
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof CasResult that
          && succeeded == that.succeeded
          && version == that.version;
    }

    @Override
    public int hashCode() {
      return 31 * Boolean.hashCode(succeeded) + Long.hashCode(version);
    }

    @Override
    public String toString() {
      return "CasResult[succeeded=" + succeeded + ", version=" + version + "]";
    }
  }

  /** One key of a listing. */
  record Entry(String key, Versioned versioned) {
    /** The key's value. */
    public byte[] value() {
      return versioned.value();
    }

    /** The key's version. */
    public long version() {
      return versioned.version();
    }
  }

  /**
   * A part of a listing.
   *
   * @param next where to go on, which need not be a key; only its absence means the end, and a
   *     short page does not
   */
  record Page(List<Entry> entries, Optional<String> next) {}
}
