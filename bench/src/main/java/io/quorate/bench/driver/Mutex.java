package io.quorate.bench.driver;

import java.time.Duration;
import java.util.OptionalLong;

/**
 * One contender's handle on a lock. Its calls block, and must all come from one thread, because
 * Curator's lock belongs to the thread that took it.
 */
public interface Mutex extends AutoCloseable {
  /** The longest wait for the lock. */
  Duration ACQUIRE_TIMEOUT = Duration.ofSeconds(25);

  /** Waits for the lock, and returns the fencing token if the system gives one. */
  OptionalLong acquire() throws Exception;

  void release() throws Exception;

  @Override
  default void close() {}
}
