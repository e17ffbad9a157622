package io.quorate.primitives.explorer;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;

/** One process running alone from some configuration. Where it may choose, it chooses 0. */
final class SoloRun {
  private final TransitionSystem<?> system;
  private final int process;
  private LocalState local;
  private int[] memory;
  private int steps;

  SoloRun(TransitionSystem<?> system, Configuration from, int process) {
    this.system = system;
    this.process = process;
    local = from.locals[process];
    memory = from.memory;
  }

  /** Runs until the process stops or has taken {@code limit} steps, and returns what is next. */
  Step run(int limit) {
    while (local.live() && steps < limit) {
      step();
    }
    return local.next;
  }

  int steps() {
    return steps;
  }

  /** Whether the process goes round in a circle, and changes nothing that another could see. */
  boolean waitsForever(int limit) {
    Set<LocalState> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    int[] before = memory;
    while (local.next instanceof Step.Access && memory == before && steps < limit) {
      if (!seen.add(local)) {
        return true;
      }
      step();
    }
    return false;
  }

  private void step() {
    int answer = 0;
    if (local.next instanceof Step.Access access) {
      answer = access.answer(memory);
      memory = access.apply(memory);
    }
    local = system.follow(process, local.history.then(answer), memory);
    steps++;
  }
}
