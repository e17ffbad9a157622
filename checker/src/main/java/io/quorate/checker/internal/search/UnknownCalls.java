package io.quorate.checker.internal.search;

import io.quorate.checker.Call;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;

/**
 * The calls of unknown outcome. Those with equal inputs in one lane are interchangeable once they
 * have started, so they form a group, which is used up from its earliest call: n of them give n + 1
 * choices instead of 2^n. A set of used calls is a bit set, in an array that never changes.
 */
final class UnknownCalls<I, O> {
  private record Kind<I>(int lane, I input) {}

  /**
   * The calls numbered from {@code from} to just under {@code to}, in the order of their starts.
   */
  record Group(int lane, int from, int to) {
    /** Returns the earliest unused call, or {@code to}. */
    int firstUnused(long[] used) {
      int call = from;
      while (call < to && (used[call / Long.SIZE] & (1L << call)) != 0) {
        call++;
      }
      return call;
    }
  }

  private final List<Call<I, O>> calls = new ArrayList<>();
  private final List<Group> groups = new ArrayList<>();

  UnknownCalls(List<Call<I, O>> unknown, ToIntFunction<Call<I, O>> laneOf) {
    List<Call<I, O>> byStart = new ArrayList<>(unknown);
    byStart.sort(Comparator.comparingLong(Call::start));
    Map<Kind<I>, List<Call<I, O>>> kinds = new LinkedHashMap<>();
    for (Call<I, O> call : byStart) {
      Kind<I> kind = new Kind<>(laneOf.applyAsInt(call), call.input());
      kinds.computeIfAbsent(kind, unused -> new ArrayList<>()).add(call);
    }
    kinds.forEach(
        (kind, alike) -> {
          groups.add(new Group(kind.lane(), calls.size(), calls.size() + alike.size()));
          calls.addAll(alike);
        });
  }

  Call<I, O> get(int call) {
    return calls.get(call);
  }

  List<Group> groups() {
    return groups;
  }

  long[] noneUsed() {
    return new long[(calls.size() + Long.SIZE - 1) / Long.SIZE];
  }

  static long[] with(long[] used, int call) {
    long[] copy = used.clone();
    copy[call / Long.SIZE] |= 1L << call;
    return copy;
  }

  static boolean isSubset(long[] some, long[] all) {
    for (int i = 0; i < some.length; i++) {
      if ((some[i] & ~all[i]) != 0) {
        return false;
      }
    }
    return true;
  }
}
