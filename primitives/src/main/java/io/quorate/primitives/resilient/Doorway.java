package io.quorate.primitives.resilient;

import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import java.util.Collections;
import java.util.Optional;

/**
 * The first phase of {@link SetAgreement} and {@link Renaming}, in which a process waits until n -
 * t have started. It is the paper's PART, and lines 1 to 4 of its Algorithm 1.
 */
final class Doorway {
  private final Memory memory;
  private final AtomicSnapshot<Boolean> started;
  private final int correct;

  Doorway(Memory memory, int n, int t) {
    this.memory = memory;
    this.started = new AtomicSnapshot<>(memory.scope("PART"), n, false, RegisterCodecs.BOOLEAN);
    this.correct = n - t;
  }

  /** Announces the process, waits until n - t have done so, and returns how many it saw. */
  int join(int me) {
    if (started.read(me)) {
      throw new IllegalStateException("process " + me + " has called this one-shot object already");
    }
    started.write(me, true);
    return memory.poll(
        () ->
            Optional.of(Collections.frequency(started.snapshot(), true))
                .filter(count -> count >= correct));
  }
}
