package io.quorate.faults;

import io.quorate.checker.Op;
import io.quorate.checker.Recorder;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** One client, which makes one call at a time and records it. */
final class RecordingClient {
  private final String name;
  private final ClusterApi api;
  private final RoundHistories histories;
  private final AtomicLong successes = new AtomicLong();
  private final AtomicLong errors = new AtomicLong();
  private long values;

  RecordingClient(String name, ClusterApi api, RoundHistories histories) {
    this.name = name;
    this.api = api;
    this.histories = histories;
  }

  String name() {
    return name;
  }

  ClusterApi api() {
    return api;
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

  void callOnce(RandomGenerator random) {
    ChaosWorkload workload = pick(List.of(ChaosWorkload.values()), random);
    String key = pick(histories.keysOf(workload), random);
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

  void record(ChaosWorkload workload, Op op, Supplier<Object> call) {
    record(histories.of(workload), op, call);
  }

  void record(Recorder<Op, Object> recorder, Op op, Supplier<Object> call) {
    var pending = recorder.begin(name, op);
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
