package io.quorate.bench.workload;

import io.quorate.bench.driver.Driver;
import io.quorate.bench.load.BulkCalls;
import io.quorate.bench.result.StateCheck;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;

/**
 * Bank accounts that remember the transfers between them, so that their balances can be checked.
 */
final class Accounts {
  private static final long OPENING_BALANCE = 1_000_000;
  private static final int MAX_AMOUNT = 100;

  private final List<String> names;

  /** For each account, the sum of its acknowledged credits and debits. */
  private final AtomicLongArray acknowledged;

  /** For each account, the amounts of the transfers that got no answer, and may have happened. */
  private final AtomicLongArray unanswered;

  /** Opens the accounts. */
  Accounts(Driver driver, String prefix, int count) {
    this.names = IntStream.range(0, count).mapToObj(index -> prefix + index).toList();
    this.acknowledged = new AtomicLongArray(count);
    this.unanswered = new AtomicLongArray(count);
    BulkCalls.forEach(count, index -> driver.create(names.get(index), encode(OPENING_BALANCE)));
  }

  /** Moves a random amount between two different random accounts. An account may be overdrawn. */
  CompletableFuture<Boolean> transfer(Driver driver) {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    int from = random.nextInt(names.size());
    int to = (from + random.nextInt(1, names.size())) % names.size();
    long amount = random.nextInt(MAX_AMOUNT) + 1L;
    unanswered.addAndGet(from, amount);
    unanswered.addAndGet(to, amount);
    return driver
        .updateAll(
            List.of(names.get(from), names.get(to)),
            old ->
                List.of(encode(decode(old.get(0)) - amount), encode(decode(old.get(1)) + amount)))
        .thenApply(
            done -> {
              acknowledge(from, -amount);
              acknowledge(to, amount);
              return true;
            });
  }

  /**
   * Reads every account. The total shows half a transfer. It would hide a whole one that was lost
   * or doubled, so each balance is checked too.
   */
  StateCheck check(Driver driver) {
    AtomicLongArray balances = new AtomicLongArray(names.size());
    BulkCalls.forEach(
        names.size(),
        index ->
            driver
                .get(names.get(index))
                .thenAccept(
                    found -> balances.set(index, found.map(v -> decode(v.value())).orElse(0L))));
    long total = 0;
    int wrong = 0;
    for (int i = 0; i < names.size(); i++) {
      total += balances.get(i);
      if (Math.abs(balances.get(i) - OPENING_BALANCE - acknowledged.get(i)) > unanswered.get(i)) {
        wrong++;
      }
    }
    long opening = OPENING_BALANCE * names.size();
    return StateCheck.that(
        total == opening && wrong == 0,
        "the total is %,d and was %,d; %,d of %,d balances do not fit their transfers",
        total,
        opening,
        wrong,
        names.size());
  }

  private void acknowledge(int account, long change) {
    acknowledged.addAndGet(account, change);
    unanswered.addAndGet(account, -Math.abs(change));
  }

  private static byte[] encode(long balance) {
    return ByteBuffer.allocate(Long.BYTES).putLong(balance).array();
  }

  private static long decode(byte[] stored) {
    return ByteBuffer.wrap(stored).getLong();
  }
}
