package io.quorate.faults;

import io.quorate.client.Versioned;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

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

  /**
   * Reads the keys and writes what the function makes of them, in one transaction. Values are text,
   * and an absent key's is empty.
   *
   * @return what was read
   */
  Map<String, String> transact(List<String> keys, UnaryOperator<Map<String, String>> writesFor);

  @Override
  void close();
}
