package io.quorate.primitives.consensus;

import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterCodecs;

/**
 * Detects contention. Of k processes that call {@link #split}, at most one stops, at most k - 1 go
 * right and at most k - 1 go down. So a lone caller stops; among several, maybe none does.
 *
 * <p>Wait-free, in at most four steps on two registers. Threads may share an instance. Source: Moir
 * and Anderson, <i>Fast, Long-Lived Renaming</i>, after Lamport, <i>A Fast Mutual Exclusion
 * Algorithm</i>.
 */
public final class Splitter {
  /** Where a splitter sends a process. To stop is to win it. */
  public enum Direction {
    STOP,
    RIGHT,
    DOWN
  }

  private final Register<Long> last;
  private final Register<Boolean> closed;

  /** Opens the splitter that lives in {@code memory}. */
  public Splitter(Memory memory) {
    last = memory.register("last", 0L, RegisterCodecs.LONG);
    closed = memory.register("closed", false, RegisterCodecs.BOOLEAN);
  }

  /** Returns the caller's direction. No two callers may have the same identity. */
  public Direction split(long identity) {
    last.write(identity);
    if (closed.read()) {
      return Direction.RIGHT;
    }
    closed.write(true);
    // If nobody has overwritten last, every later caller reads closed as true and goes right.
    return last.read() == identity ? Direction.STOP : Direction.DOWN;
  }

  /** Lets another process stop here. Only the one that stopped may call this, and only once. */
  void release() {
    closed.write(false);
  }
}
