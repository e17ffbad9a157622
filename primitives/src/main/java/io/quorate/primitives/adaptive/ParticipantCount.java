package io.quorate.primitives.adaptive;

import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterArray;
import io.quorate.primitives.RegisterCodecs;
import java.util.HashSet;
import java.util.Set;

/**
 * Counts the processes that have joined, using only registers. This is the array A2 and the
 * operation {@code count} of the paper by Delporte-Gallet, Fauconnier, Gafni and Lamport.
 */
final class ParticipantCount {
  private final Gfx gfx;

  /** Cell i holds GFX's only set of size i + 1, so no write erases another. There may be gaps. */
  private final RegisterArray<Set<Long>> a2;

  ParticipantCount(Memory memory) {
    gfx = new Gfx(memory);
    a2 = memory.array("A2", Set.of(), SetArray.setOf(RegisterCodecs.LONG));
  }

  void join(long identity) {
    Set<Long> seen = gfx.enter(identity);
    a2.at(seen.size() - 1).write(seen);
  }

  /**
   * Counts every process that had joined before the call, and none that had not begun to join by
   * its end. Callers need no more than that, so one pass over the cells is enough.
   */
  int count() {
    Set<Long> joined = new HashSet<>();
    int cells = gfx.largestSize();
    for (int i = 0; i < cells; i++) {
      joined.addAll(a2.at(i).read());
    }
    return joined.size();
  }
}
