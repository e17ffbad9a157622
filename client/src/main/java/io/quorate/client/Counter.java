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

  /** The twin of {@link #add}. */
  CompletableFuture<Long> addAsync(long delta);

  /** The twin of {@link #get}. */
  CompletableFuture<Long> getAsync();
}
