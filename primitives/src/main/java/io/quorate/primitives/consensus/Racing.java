package io.quorate.primitives.consensus;

import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import java.util.Collections;

/**
 * One process's handle on an endless series of laps, numbered from 0, that lets it skip those that
 * others have been through. <b>Good order:</b> a process starts in lap 0, and after that enters
 * either the lap after its last one, or a later lap that some process has already left.
 *
 * <p>Wait-free. The first lap costs no step, and each later one O(k) for the k processes that have
 * left a lap. Source: Sutra, Rivière and Felber, <i>Construction universelle d'objets partagés sans
 * connaissance des participants</i>.
 */
public final class Racing {
  /**
   * The last lap that each process has left. Publishing the lap that it is in would be unsafe: a
   * process that jumped into a lap that nobody has finished would not learn there what the skipped
   * laps had settled.
   */
  private final AdaptiveCollect<Integer> lapsLeft;

  private int lap = -1;

  /** Opens the racing in {@code memory} for one process. No other may have the same identity. */
  public Racing(Memory memory, long identity) {
    lapsLeft = new AdaptiveCollect<>(memory, RegisterCodecs.INT, identity);
  }

  /** Leaves the current lap, if any, and returns the lap that this process enters. */
  public int enter() {
    int next = Math.addExact(lap, 1);
    if (lap >= 0) {
      lapsLeft.store(lap);
      next = Math.max(next, Collections.max(lapsLeft.collect()));
    }
    lap = next;
    return lap;
  }
}
