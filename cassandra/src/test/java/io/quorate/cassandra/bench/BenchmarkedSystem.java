package io.quorate.cassandra.bench;

import java.util.function.BooleanSupplier;

/** One system, set up for one run. Each key holds a number, which an update raises by one. */
interface BenchmarkedSystem extends AutoCloseable {
  /** Prepares a caller. Each use of it makes one call, and tells whether its outcome is known. */
  BooleanSupplier caller(int index, String key);

  /** Reads linearizably. */
  long numberAt(String key);

  @Override
  default void close() {}
}
