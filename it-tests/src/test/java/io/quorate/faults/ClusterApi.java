package io.quorate.faults;

import io.quorate.client.Versioned;
import java.util.Optional;

/**
 * The calls that the workloads make, through either the SDK or a gateway. Both implementations fail
 * with the SDK's exceptions.
 */
interface ClusterApi extends AutoCloseable {
  Optional<Versioned> get(String key);

  void put(String key, byte[] value);

  boolean compareAndSet(String key, long version, byte[] value);

  boolean delete(String key);

  /** Adding zero is a read. */
  long add(String counter, long delta);

  /** Empty if the register has never been written. */
  byte[] read(String register);

  void write(String register, byte[] value);

  @Override
  void close();
}
