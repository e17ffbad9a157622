package io.quorate.client;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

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
   * Returns one page of the keys that begin with the prefix, in the order of their UTF-8 bytes.
   * Each entry is read linearizably, but a page is not one instant across keys. A listing contains
   * every key that existed all through it.
   *
   * @param after empty for the first page, and then the {@link Page#next} of the page before
   * @param limit the most entries wanted; a page holds at most 1,000, and about 2 MiB
   */
  Page list(String prefix, String after, int limit);

  /** Returns all keys that begin with the prefix, and fetches each page when it is reached. */
  Stream<Entry> list(String prefix);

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

  /** The twin of {@link #list(String, String, int)}. */
  CompletableFuture<Page> listAsync(String prefix, String after, int limit);

  /**
   * The answer of {@link #compareAndSet}.
   *
   * @param version the new version, or else the one that was found
   */
  record CasResult(boolean succeeded, long version) {}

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
   * @param next where to go on; only its absence means the end, and a short page does not
   */
  record Page(List<Entry> entries, Optional<String> next) {}
}
