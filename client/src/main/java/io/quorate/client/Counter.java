package io.quorate.client;

import java.util.concurrent.CompletableFuture;

/** A linearizable, signed 64-bit counter. {@link Quorate} describes how calls end. */
public interface Counter {
  /**
   * Adds to the counter, and returns the new total.
   *
   * @throws ArithmeticException if the total would overflow; the counter then stays as it was
   */
  long add(long delta);

  /** Returns the total. */
  long get();

  /** Removes the counter, which then starts again at zero. Returns whether it was there. */
  boolean delete();

  /**
   * Tells the listener the total, and then its changes, as {@link KeyValue#watch} does. A counter
   * that nobody has added to is absent, and so is one that was deleted.
   */
  KeyValue.Watch watch(ObjectStore.Listener<Long> listener);

  /** The twin of {@link #delete}. */
  CompletableFuture<Boolean> deleteAsync();

  /** The twin of {@link #add}. */
  CompletableFuture<Long> addAsync(long delta);

  /** The twin of {@link #get}. */
  CompletableFuture<Long> getAsync();
}
