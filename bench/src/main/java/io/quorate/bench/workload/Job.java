package io.quorate.bench.workload;

import io.quorate.bench.load.Task;
import io.quorate.bench.result.Check;

/** A task that remembers the answers it got. */
interface Job extends Task, AutoCloseable {
  /** Compares the system's state with those answers. No call may be in flight. */
  Check check();

  @Override
  default void close() {}
}
