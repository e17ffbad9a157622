package io.quorate.client.internal.queue;

import java.util.function.Consumer;

/**
 * The way from a successful call to a user who may have stopped waiting for its result. It belongs
 * to the loop.
 */
public interface Delivery<R> {
  /** Whether the user has stopped waiting. Only to be asked before the call has ended. */
  boolean isCancelled();

  /** Whether it is already certain that the user will not get this result of the call. */
  boolean hasRefused(R result);

  /** Tells, once the call has succeeded, whether the user got its result. */
  void whenDecided(Consumer<Boolean> then);
}
