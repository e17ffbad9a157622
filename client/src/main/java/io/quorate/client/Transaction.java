package io.quorate.client;

import io.quorate.construction.SharedObject;
import io.quorate.primitives.Codec;
import java.util.Collection;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The reads and writes of one run of a {@linkplain Quorate#transact transaction}. It sees its own
 * writes, and nobody else sees any of them until all take effect at one instant.
 *
 * <p>It and its handles belong to the function that it was given to. They throw {@link
 * IllegalStateException} once that has returned. Their asynchronous methods finish before they
 * return, and they cannot watch. The version of a name that the transaction has written is
 * provisional: the commit gives all written names one version.
 *
 * <p>A transaction writes at most 512 names and 4 MiB, and reads at most 10,000 names and 64 MiB.
 * Beyond that, a call throws {@link IllegalArgumentException}. Locks, queues and classic objects
 * cannot take part, and their names throw {@link WrongTypeException}.
 */
public interface Transaction {
  /** The keys, with views for expiry, leases and fencing tokens. */
  KeyValue keyValue();

  /** See {@link Quorate#objects}. */
  <T> ObjectStore<T> objects(Codec<T> codec);

  /** See {@link Quorate#counter}. */
  Counter counter(String name);

  /** Reads names of any type side by side, so that later calls on them need no round trip each. */
  void prefetch(Collection<String> names);

  /** See {@link Quorate#object}. */
  default <S> SharedObject<S> object(String name, S initial, Codec<S> codec) {
    return objects(codec).object(name, initial);
  }

  /** See {@link KeyValue#get}. */
  default Optional<Versioned> get(String key) {
    return keyValue().get(key);
  }

  /** See {@link KeyValue#put}. It does not read the key, so it causes no conflict by itself. */
  default void put(String key, byte[] value) {
    keyValue().put(key, value);
  }

  /** See {@link KeyValue#delete}. */
  default boolean delete(String key) {
    return keyValue().delete(key);
  }

  /**
   * Returns the keys under the prefix. The transaction commits only if no name under that prefix
   * has been written, added or deleted meanwhile, and all those names count as read.
   */
  default Stream<KeyValue.Entry> list(String prefix) {
    return keyValue().list(prefix);
  }
}
