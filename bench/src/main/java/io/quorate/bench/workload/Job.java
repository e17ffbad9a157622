package io.quorate.bench.workload;

import io.quorate.bench.load.LoadTask;
import io.quorate.bench.result.StateCheck;

/** A load's task that remembers the answers it got, so that the system's state can be checked. */
interface Job extends LoadTask, AutoCloseable {
  /** Compares the system's state with those answers. No call may be in flight. */
  StateCheck check();

  @Override
  default void close() {}
}
