package io.quorate.client;

import java.time.Duration;

/**
 * Locks, elections and semaphores. All three are a line of claims, of which the first hold a {@link
 * Lease} and the others wait in order. Their names share one name space with keys and objects, and
 * take no space while nobody holds or waits.
 *
 * <p>A lease lasts 10 seconds unless another length is given, from 100 ms to 24 hours. That is how
 * long a dead holder or waiter can hold up the others. A live one rides out an outage of up to half
 * of it.
 */
public interface Coordination {
  /** The lock of this name. */
  Lock lock(String name);

  /** The lock of this name, taken with leases of the given length. */
  Lock lock(String name, Duration lease);

  /**
   * The semaphore of this name.
   *
   * @param permits 1 to 1,024. All who use it at the same time must give the same number.
   */
  Semaphore semaphore(String name, int permits);

  /** Like {@link #semaphore(String, int)}, with leases of the given length. */
  Semaphore semaphore(String name, int permits, Duration lease);

  /** The election of this name. */
  Election election(String name);

  /** The election of this name, with leases of the given length. */
  Election election(String name, Duration lease);
}
