package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.help.CallId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The part of a proposal that makes operations apply exactly once. A participant that lost a round
 * looks here to learn whether the winner built on its proposal.
 *
 * <p>A receipt that leaves the list is either at or under the horizon, or covered by the summary.
 * Its owner then learns that the outcome is unknown, whatever any clock said.
 *
 * @param recent by rising version: at most one for each participant, one summary, and those of
 *     helped requests
 * @param horizon no receipt above this version has been trimmed, unless the summary covers it
 */
record Receipts(List<Receipt> recent, long horizon) {
  /** A call can outlast this many rivals' updates and still learn its outcome. */
  static final int MAX_COUNT = 1024;

  /** Six default deadlines. Versions follow the clock, so they measure age. */
  static final long MAX_AGE_MICROS = 30_000_000;

  private static final long RIVAL_AGE_MICROS = 1_000_000;

  /**
   * So many of the newest receipts stay whatever their dates. A slow clock's receipts seem old at
   * once until it has seen a better date, and its calls may still be under way.
   */
  private static final int MIN_COUNT = 16;

  /** More than a wrong time zone makes a clock slow. */
  private static final long MAX_CATCH_UP_MICROS = TimeUnit.DAYS.toMicros(1);

  @Nullable Receipt of(long participant) {
    for (Receipt receipt : recent) {
      if (receipt.participant() == participant) {
        return receipt;
      }
    }
    return null;
  }

  /** The receipt of a helped request with so many commands, if it is here. */
  @Nullable Receipt of(CallId first, int commands) {
    for (Receipt receipt : recent) {
      long index = receipt.serial() - first.number();
      if (receipt.participant() == first.caller() && index >= 0 && index < commands) {
        return receipt;
      }
    }
    return null;
  }

  /** Whether a participant's own receipt could have been here, and been trimmed. */
  boolean mayHaveTrimmed(Receipt sought) {
    return of(sought.participant()) == null && mayHaveTrimmedFrom(sought);
  }

  /** Whether any receipt with at least this serial and this version could have been trimmed. */
  boolean mayHaveTrimmedFrom(Receipt sought) {
    Receipt summary = of(Receipt.SUMMARY);
    return sought.version() <= horizon || (summary != null && summary.covers(sought));
  }

  Receipt latest() {
    return recent.get(recent.size() - 1);
  }

  /**
   * Adds the receipts of helped requests, and drops those that nobody will look for. The horizon
   * stays. A caller has one request open on an object, so a new one settles those before it.
   */
  Receipts withHelped(List<Receipt> helped, Predicate<Receipt> isSettled) {
    List<Receipt> kept = new ArrayList<>(recent.size() + helped.size());
    for (Receipt receipt : recent) {
      if (!isSettled.test(receipt) && !receipt.isFollowedByAnyOf(helped)) {
        kept.add(receipt);
      }
    }
    kept.addAll(helped);
    return new Receipts(kept, horizon);
  }

  /**
   * The date for a new receipt. A slow clock catches up with the others' dates, as it does with
   * their versions, or its receipt would seem old at once. It leaves out the clock that put the
   * version ahead, and any that is far ahead too, because following those would stop the ageing.
   */
  long dateFor(long wallMicros) {
    long date = wallMicros;
    for (Receipt receipt : recent) {
      if (isAheadOfItsClock(receipt) && receipt.serial() - wallMicros <= MAX_CATCH_UP_MICROS) {
        date = Math.max(date, receipt.serial());
      }
    }
    return date;
  }

  /** Replaces the participant's earlier receipt, and trims the oldest of the others. */
  Receipts with(Receipt latest) {
    List<Receipt> kept = new ArrayList<>(recent.size() + 1);
    for (Receipt receipt : recent) {
      if (receipt.participant() != latest.participant()) {
        kept.add(receipt);
      }
    }
    if (isAheadOfItsClock(latest)) {
      summarizeOld(kept, latest.serial());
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
    if (!recent.isEmpty() && isAheadOfItsClock(latest())) {
      long now = latest().serial();
      return (int)
          recent.stream().filter(r -> Math.abs(now - r.serial()) <= RIVAL_AGE_MICROS).count();
    }
    int first = recent.size();
    while (first > 0 && latest().version() - recent.get(first - 1).version() <= RIVAL_AGE_MICROS) {
      first--;
    }
    return recent.size() - first;
  }

  /** After a write from a fast clock, versions rise by one at a time and so measure no age. */
  private static boolean isAheadOfItsClock(Receipt receipt) {
    return receipt.isDated() && receipt.version() - receipt.serial() > MAX_AGE_MICROS;
  }

  /**
   * Replaces the receipts that are old by their dates with one summary.
   *
   * <p>Raising the horizon would be safe too. But it would rise above the versions that idle
   * clients compute from their cached tickets, and their next calls would end as unknown. Their
   * serials are new, so the summary does not cover them.
   *
   * <p>A client of the first release takes the summary for a receipt like any other. It has no use
   * for it, since its own receipts have no date and stay. If it trims the summary, the horizon
   * rises to the summary's version, which is at least that of every receipt in it.
   */
  private static void summarizeOld(List<Receipt> receipts, long now) {
    List<Receipt> old = new ArrayList<>();
    for (Receipt receipt : receipts.subList(0, Math.max(0, receipts.size() - MIN_COUNT))) {
      long age = now - receipt.serial();
      if (receipt.isDated() && age > MAX_AGE_MICROS) {
        old.add(receipt);
      } else if (receipt.isDated() && age >= -MAX_AGE_MICROS) {
        break; // All that follow are younger, even if a slow clock has dated them.
      }
    }
    if (old.stream().allMatch(Receipt::isSummary)) {
      return;
    }
    receipts.stream().filter(Receipt::isSummary).forEach(old::add);
    receipts.removeAll(Set.copyOf(old));
    receipts.add(old.stream().reduce(old.get(0), Receipt::summarizedWith));
    receipts.sort(Comparator.comparingLong(Receipt::version));
  }
}
