package io.quorate.faults;

import io.quorate.checker.Op;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** One client, which makes one call at a time and records it. */
final class Actor {
  private final String name;
  private final Door door;
  private final Journal journal;
  private final AtomicLong successes = new AtomicLong();
  private final AtomicLong errors = new AtomicLong();
  private long values;

  Actor(String name, Door door, Journal journal) {
    this.name = name;
    this.door = door;
    this.journal = journal;
  }

  String name() {
    return name;
  }

  Door door() {
    return door;
  }

  long successes() {
    return successes.get();
  }

  long errors() {
    return errors.get();
  }

  String freshValue() {
    return name + "/" + ++values;
  }

  void step(RandomGenerator random) {
    Workload workload = pick(List.of(Workload.values()), random);
    String key = pick(journal.keysOf(workload), random);
    try {
      if (random.nextBoolean()) {
        workload.change(this, key, random);
      } else {
        workload.read(this, key);
      }
      successes.incrementAndGet();
    } catch (UnavailableException | OutcomeUnknownException e) {
      errors.incrementAndGet();
    }
  }

  void record(Workload workload, Op op, Supplier<Object> call) {
    var pending = journal.of(workload).begin(name, op);
    try {
      pending.ok(call.get());
    } catch (UnavailableException e) {
      pending.failed();
      throw e;
    } catch (OutcomeUnknownException e) {
      pending.unknown();
      throw e;
    }
  }

  private static <T> T pick(List<T> choices, RandomGenerator random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
