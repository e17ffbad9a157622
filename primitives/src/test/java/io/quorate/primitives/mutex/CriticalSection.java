package io.quorate.primitives.mutex;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.primitives.explorer.ExploredProcess;
import java.util.Optional;

/** A critical section that counts the explored processes inside it. */
final class CriticalSection {
  private CriticalSection() {}

  /** Enters and leaves, and fails if that makes more than {@code room} processes inside. */
  static void visit(ExploredProcess self, int room) {
    // The poll forgets the counts, which keeps the search small.
    self.poll(
        () -> {
          int inside = self.getAndUpdate("inside", 0, n -> n + 1);
          assertThat(inside).as("processes already inside").isLessThan(room);
          self.getAndUpdate("inside", 0, n -> n - 1);
          return Optional.of(true);
        });
  }
}
