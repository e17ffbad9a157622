package io.quorate.client;

import io.quorate.construction.SharedObject;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.Stream;

/**
 * The objects of one of your types, with all that {@link KeyValue} offers for bytes. They are the
 * same objects that {@link Quorate#object} makes. Names, versions and limits are those of keys, and
 * {@link Quorate} describes how calls end.
 *
 * <p>A call on a name that has another type throws {@link WrongTypeException}. Listings and watches
 * of a prefix leave such names out.
 *
 * @param <T> the type of the objects' states
 */
public interface ObjectStore<T> {
  /** Returns the object's state and version, or nothing if it is absent. */
  Optional<Stored<T>> get(String name);

  /**
   * Replaces the whole state without reading it, and returns the new version. Stored fields that
   * the codec does not know are replaced too.
   */
  long put(String name, T value);

  /**
   * Removes the object, and returns whether it was there. A handle on it starts again from its
   * initial state.
   */
  boolean delete(String name);

  /**
   * Sets the state only if the object is at the expected version; for 0, only if it is absent.
   * Stored fields that the codec does not know are kept, as by {@link SharedObject#invoke}.
   */
  CasResult<T> compareAndSet(String name, long expectedVersion, T value);

  /** Removes the object only if it is at the expected version, and returns whether it did. */
  boolean compareAndDelete(String name, long expectedVersion);

  /** See {@link KeyValue#renew}. */
  OptionalLong renew(String name, Duration ttl);

  /**
   * Like {@link Quorate#object}, with this view's time to live, lease and fencing token for each
   * change that the handle makes. Where the view sets none, a change keeps the object's expiry and
   * lease.
   */
  SharedObject<T> object(String name, T initial);

  /**
   * The objects under a prefix as a map, with one object for each entry. An entry's name is the
   * prefix followed by its key. Neither keys nor values may be null.
   *
   * <p>Each method that takes a key is one atomic call, whose cost does not depend on the number of
   * entries. The functions of {@code compute} and {@code merge} may run several times, and exactly
   * one run counts. Changes treat expiry and leases as those of {@link #object} do. Only {@code
   * put} counts as a change if the value stays equal.
   *
   * <p>{@code size}, {@code clear} and the iterators list the prefix, and are not one instant.
   */
  ConcurrentMap<String, T> asMap(String prefix);

  /** See {@link KeyValue#withTtl}. */
  ObjectStore<T> withTtl(Duration ttl);

  /** See {@link KeyValue#withLease}. */
  ObjectStore<T> withLease(Lease lease);

  /** See {@link KeyValue#withFencingToken}. */
  ObjectStore<T> withFencingToken(long token);

  /**
   * See {@link KeyValue#list(String, String, int)}.
   *
   * @throws IllegalArgumentException if the codec cannot decode a state; the message has its name
   */
  Page<T> list(String prefix, String after, int limit);

  /** Returns all objects under the prefix, and fetches each page when it is reached. */
  Stream<Entry<T>> list(String prefix);

  /** See {@link KeyValue#watch}. A state that the codec cannot decode is logged and skipped. */
  KeyValue.Watch watch(String name, Listener<T> listener);

  /** Like {@link #watch}, for all objects under the prefix. They come in no certain order. */
  KeyValue.Watch watchPrefix(String prefix, Listener<T> listener);

  /** The twin of {@link #get}. */
  CompletableFuture<Optional<Stored<T>>> getAsync(String name);

  /** The twin of {@link #put}. */
  CompletableFuture<Long> putAsync(String name, T value);

  /** The twin of {@link #delete}. */
  CompletableFuture<Boolean> deleteAsync(String name);

  /** The twin of {@link #compareAndSet}. */
  CompletableFuture<CasResult<T>> compareAndSetAsync(String name, long expectedVersion, T value);

  /** The twin of {@link #compareAndDelete}. */
  CompletableFuture<Boolean> compareAndDeleteAsync(String name, long expectedVersion);

  /** The twin of {@link #renew}. */
  CompletableFuture<OptionalLong> renewAsync(String name, Duration ttl);

  /** The twin of {@link #list(String, String, int)}. */
  CompletableFuture<Page<T>> listAsync(String prefix, String after, int limit);

  /**
   * Hears of watched objects, in the way that a {@link KeyValue.Listener} hears of keys.
   *
   * @param <T> the type of the objects' states
   */
  @FunctionalInterface
  interface Listener<T> {
    /** The object has this state, or it is gone. */
    void onChange(String name, Optional<Stored<T>> state);

    /** See {@link KeyValue.Listener#onCurrent}. */
    default void onCurrent() {}

    /** See {@link KeyValue.Listener#onCutOff}. */
    default void onCutOff(String reason) {}

    /** See {@link KeyValue.Listener#onFailure}. */
    default void onFailure(RuntimeException failure) {}
  }

  /**
   * The answer of {@link #compareAndSet}.
   *
   * @param version the object's version after the call, whether or not it succeeded
   * @param current after a failure, the object as it is, unless it is absent
   * @param <T> the type of the state
   */
  record CasResult<T>(boolean succeeded, long version, Optional<Stored<T>> current) {}

  /**
   * One object of a listing.
   *
   * @param <T> the type of the state
   */
  record Entry<T>(String name, Stored<T> stored) {
    /** The object's state. */
    public T value() {
      return stored.value();
    }

    /** The object's version. */
    public long version() {
      return stored.version();
    }
  }

  /**
   * A part of a listing. See {@link KeyValue.Page}.
   *
   * @param <T> the type of the states
   */
  record Page<T>(List<Entry<T>> entries, Optional<String> next) {}
}
