package io.quorate.bench.workload;

import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.result.StateCheck;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;

/** The paper's experiment: compare-and-set on one object, with both arguments drawn from 0..9. */
final class PaperCasJob implements Job {
  private static final int DIGITS = 10;

  private final List<Driver.CasRegister> handles;
  private final LongAdder unanswered = new LongAdder();
  private final LongAdder swaps = new LongAdder();

  /** For each digit, the swaps that led to it minus the swaps that led away from it. */
  private final AtomicLongArray balance = new AtomicLongArray(DIGITS);

  PaperCasJob(List<Driver> clients, String name) {
    this.handles = clients.stream().map(client -> client.casRegister(name)).toList();
    BoundedWaits.join(handles.get(0).create());
    balance.set(0, 1);
  }

  @Override
  public CompletableFuture<Boolean> call(int worker) {
    int expected = ThreadLocalRandom.current().nextInt(DIGITS);
    int next = ThreadLocalRandom.current().nextInt(DIGITS);
    unanswered.increment();
    return handles
        .get(worker % handles.size())
        .compareAndSet(expected, next)
        .thenApply(
            swapped -> {
              unanswered.decrement();
              if (swapped) {
                swaps.increment();
                balance.decrementAndGet(expected);
                balance.incrementAndGet(next);
              }
              return true;
            });
  }

  /**
   * The successful swaps must form a path from 0 to the final value. Each call that got no answer
   * may have made a swap that is missing from the path, which leaves two loose ends.
   */
  @Override
  public StateCheck check() {
    int last = BoundedWaits.retry(handles.get(0)::read);
    long looseEnds = 0;
    for (int digit = 0; digit < DIGITS; digit++) {
      looseEnds += Math.abs(balance.get(digit) - (digit == last ? 1 : 0));
    }
    return StateCheck.that(
        looseEnds <= 2 * unanswered.sum(),
        "%,d swaps and %,d unknown lead from 0 to %d with %,d loose ends",
        swaps.sum(),
        unanswered.sum(),
        last,
        looseEnds);
  }
}
