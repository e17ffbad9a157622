package io.quorate.bench.workload;

import io.quorate.bench.result.StateCheck;
import java.util.OptionalLong;

/**
 * The section that the lock under test guards, which counts violations. A holder enters after it
 * was granted the lock, and leaves before it asks to release it. So with a correct lock, no two
 * holders are inside at once, and they enter in the order of their tokens.
 */
final class CriticalSection {
  private int inside;
  private long entries;
  private long overlaps;
  private long tokens;
  private long staleTokens;
  private long highestToken = Long.MIN_VALUE;

  synchronized void enter(OptionalLong token) {
    entries++;
    overlaps += inside++ > 0 ? 1 : 0;
    if (token.isPresent()) {
      tokens++;
      staleTokens += token.getAsLong() <= highestToken ? 1 : 0;
      highestToken = Math.max(highestToken, token.getAsLong());
    }
  }

  synchronized void leave() {
    inside--;
  }

  synchronized StateCheck check() {
    return StateCheck.that(
        overlaps == 0 && staleTokens == 0,
        "of %,d holders, %,d met another; of %,d tokens, %,d did not rise",
        entries,
        overlaps,
        tokens,
        staleTokens);
  }
}
