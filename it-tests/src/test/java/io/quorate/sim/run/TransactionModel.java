package io.quorate.sim.run;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import io.quorate.checker.Outcome;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The sequential model of transactions and plain calls on a few keys, which form one state. */
final class TransactionModel
    implements Model<Map<String, Long>, TransactionModel.Effects, Boolean> {
  static final long ABSENT = 0;

  /**
   * What the latest run of one call has read and written. All earlier runs ended in conflicts, so
   * only this one can have committed. No two writes have the same value, and one that expires is
   * negative.
   */
  static final class Effects {
    final Map<String, Long> reads = new TreeMap<>();
    final Map<String, Long> writes = new TreeMap<>();

    @Override
    public String toString() {
      return "read " + reads + " wrote " + writes;
    }
  }

  /**
   * Saves the checker from guessing about most unknown calls. One whose value was read did happen,
   * before that read ended. One that left no trace that could be seen need not have.
   */
  static List<Call<Effects, Boolean>> resolveUnknownCalls(List<Call<Effects, Boolean>> history) {
    Map<Long, Long> firstSeenAt = new HashMap<>();
    for (Call<Effects, Boolean> call : history) {
      if (call.outcome() == Outcome.OK) {
        call.input()
            .reads
            .values()
            .forEach(value -> firstSeenAt.merge(value, call.end(), Math::min));
      }
    }
    firstSeenAt.remove(ABSENT);
    return history.stream()
        .map(call -> call.outcome() == Outcome.UNKNOWN ? resolve(call, firstSeenAt) : call)
        .toList();
  }

  private static Call<Effects, Boolean> resolve(
      Call<Effects, Boolean> call, Map<Long, Long> firstSeenAt) {
    Collection<Long> written = call.input().writes.values();
    Optional<Long> seen =
        written.stream()
            .map(firstSeenAt::get)
            .filter(at -> at != null && at >= call.start())
            .min(Long::compare);
    if (seen.isPresent()) {
      return new Call<>(
          call.line(), call.client(), call.input(), Outcome.OK, true, call.start(), seen.get());
    }
    return written.isEmpty()
        ? new Call<>(
            call.line(),
            call.client(),
            call.input(),
            Outcome.FAILED,
            null,
            call.start(),
            call.end())
        : call;
  }

  @Override
  public Map<String, Long> initial() {
    return Map.of();
  }

  @Override
  public Optional<Map<String, Long>> step(Map<String, Long> state, Effects call, Boolean output) {
    Map<String, Long> next = new HashMap<>(state);
    for (Map.Entry<String, Long> read : call.reads.entrySet()) {
      long stored = next.getOrDefault(read.getKey(), ABSENT);
      if (stored < 0 && read.getValue() == ABSENT) {
        next.remove(read.getKey());
      } else if (stored != read.getValue()) {
        return Optional.empty();
      }
    }
    next.putAll(call.writes);
    next.values().removeIf(value -> value == ABSENT);
    return Optional.of(next);
  }

  @Override
  public Map<String, Long> stepUnknown(Map<String, Long> state, Effects call) {
    return step(state, call, true).orElse(state);
  }

  @Override
  public boolean isReadOnly(Effects call, Boolean output) {
    return call.writes.isEmpty() && !call.reads.containsValue(ABSENT);
  }
}
