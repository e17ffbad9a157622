package io.quorate.construction.internal.pipelined;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What lets a participant that lost a round tell whether the winner adopted its proposal.
 *
 * @param recent at most one for each participant, by rising version
 * @param horizon no receipt above this version has been trimmed
 */
record Receipts(List<Receipt> recent, long horizon) {
  /** A call can outlast this many rivals' updates and still learn its outcome. */
  static final int MAX_COUNT = 1024;

  /** Six default deadlines. Versions follow the clock, so they measure age. */
  static final long MAX_AGE_MICROS = 30_000_000;

  private static final long RIVAL_AGE_MICROS = 1_000_000;

  @Nullable Receipt of(long participant) {
    for (Receipt receipt : recent) {
      if (receipt.participant() == participant) {
        return receipt;
      }
    }
    return null;
  }

  Receipt latest() {
    return recent.get(recent.size() - 1);
  }

  /** Whether this participant made the latest change. */
  boolean endWith(long participant) {
    return !recent.isEmpty() && latest().participant() == participant;
  }

  /** Replaces the participant's earlier receipt, and trims the oldest of the others. */
  Receipts with(Receipt latest) {
    List<Receipt> kept = new ArrayList<>(recent.size() + 1);
    for (Receipt receipt : recent) {
      if (receipt.participant() != latest.participant()) {
        kept.add(receipt);
      }
    }
    kept.add(latest);
    int trimmed = Math.max(0, kept.size() - MAX_COUNT);
    while (latest.version() - kept.get(trimmed).version() > MAX_AGE_MICROS) {
      trimmed++;
    }
    return trimmed == 0
        ? new Receipts(kept, horizon)
        : new Receipts(
            List.copyOf(kept.subList(trimmed, kept.size())), kept.get(trimmed - 1).version());
  }

  /** How many participants updated the object in the second before its latest change. */
  int rivals() {
    int first = recent.size();
    while (first > 0
        && recent.get(recent.size() - 1).version() - recent.get(first - 1).version()
            <= RIVAL_AGE_MICROS) {
      first--;
    }
    return recent.size() - first;
  }
}
