package io.quorate.checker.internal.search;

import io.quorate.checker.Call;
import io.quorate.checker.Consistency;
import io.quorate.checker.Outcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Tells which calls may be placed next in an order, under a consistency condition.
 *
 * <p>All three conditions reduce to one rule. The calls are divided into <em>lanes</em>, and within
 * a lane a call must follow those that ended before it started. Linearizability has one lane, and
 * sequential consistency one for each client. Quiescent consistency has one, in which each call
 * lasts to the end of its busy period.
 *
 * <p>Known calls, those with an output, are numbered in the order of their returns. A
 * <em>position</em> is a set of them that has been placed, as an array: first each lane's earliest
 * unplaced call, then, sorted, the placed calls that return later than the earliest unplaced call
 * of their lane. So its size follows the concurrency, not the length of the history.
 */
final class CallPrecedence<I, O> {
  private final List<Call<I, O>> known = new ArrayList<>();
  private final UnknownCalls<I, O> unknowns;
  private final int lanes;
  private final int[] laneOf;
  private final long[] start;
  private final long[] end;

  /** For each call, the next one of its lane to return, or the number of calls if there is none. */
  private final int[] next;

  /** Like {@link #next}, but it skips the calls that did not start earlier than this one. */
  private final int[] nextEarlier;

  private final int[] initialPosition;

  CallPrecedence(List<Call<I, O>> calls, Consistency consistency) {
    List<Call<I, O>> unknown = new ArrayList<>();
    Map<String, Integer> clients = new HashMap<>();
    for (Call<I, O> call : calls) {
      if (call.outcome() != Outcome.FAILED) {
        (call.outcome() == Outcome.OK ? known : unknown).add(call);
        if (consistency == Consistency.SEQUENTIAL) {
          clients.putIfAbsent(call.client(), clients.size());
        }
      }
    }
    known.sort(Comparator.comparingLong(Call::end));
    unknowns = new UnknownCalls<>(unknown, call -> clients.getOrDefault(call.client(), 0));
    int size = known.size();
    lanes = Math.max(1, clients.size());
    laneOf = new int[size];
    start = new long[size];
    end = new long[size];
    next = new int[size];
    nextEarlier = new int[size];
    initialPosition = new int[lanes];
    Arrays.fill(initialPosition, size);
    for (int i = size - 1; i >= 0; i--) {
      laneOf[i] = clients.getOrDefault(known.get(i).client(), 0);
      start[i] = known.get(i).start();
      end[i] = known.get(i).end();
      next[i] = initialPosition[laneOf[i]];
      initialPosition[laneOf[i]] = i;
      int earlier = next[i];
      while (earlier < size && start[earlier] >= start[i]) {
        earlier = nextEarlier[earlier];
      }
      nextEarlier[i] = earlier;
    }
    if (consistency == Consistency.QUIESCENT) {
      stretchToQuiescence(unknown.stream().mapToLong(Call::start).min().orElse(Long.MAX_VALUE));
    }
  }

  /** Moves the end of each call to the next moment at which no call is open. */
  private void stretchToQuiescence(long firstUnknownStart) {
    long busyFrom = firstUnknownStart;
    long busyUntil = Long.MAX_VALUE;
    for (int i = end.length - 1; i >= 0; i--) {
      if (end[i] < busyFrom) {
        busyUntil = end[i];
      }
      busyFrom = Math.min(busyFrom, start[i]);
      end[i] = busyUntil;
    }
  }

  Call<I, O> known(int call) {
    return known.get(call);
  }

  UnknownCalls<I, O> unknowns() {
    return unknowns;
  }

  /** Returns how many known calls returned at this time or before. */
  int returnedBy(long time) {
    int count = known.size();
    while (count > 0 && known.get(count - 1).end() > time) {
      count--;
    }
    return count;
  }

  /** Returns the position with nothing placed. */
  int[] initialPosition() {
    return initialPosition;
  }

  /** Returns the unplaced call that returns first, or the number of calls if all are placed. */
  int firstUnplaced(int[] position) {
    int first = position[0];
    for (int lane = 1; lane < lanes; lane++) {
      first = Math.min(first, position[lane]);
    }
    return first;
  }

  /** Returns the latest start that the next call of a lane may have. */
  long latestStart(int[] position, int lane) {
    return position[lane] < end.length ? end[position[lane]] : Long.MAX_VALUE;
  }

  /** Returns the known calls that may come next, in the order of their returns. */
  int[] candidates(int[] position) {
    int[] found = new int[16];
    int count = 0;
    for (int lane = 0; lane < lanes; lane++) {
      long latest = latestStart(position, lane);
      int call = position[lane];
      while (call < start.length) {
        if (start[call] > latest) {
          call = nextEarlier[call];
          continue;
        }
        if (!isPlacedEarly(position, call)) {
          found = count < found.length ? found : Arrays.copyOf(found, 2 * count);
          found[count++] = call;
        }
        call = next[call];
      }
    }
    Arrays.sort(found, 0, count);
    return Arrays.copyOf(found, count);
  }

  /** Returns the position after placing a candidate. */
  int[] place(int[] position, int call) {
    int lane = laneOf[call];
    if (call != position[lane]) {
      int at = -Arrays.binarySearch(position, lanes, position.length, call) - 1;
      int[] after = Arrays.copyOf(position, position.length + 1);
      System.arraycopy(position, at, after, at + 1, position.length - at);
      after[at] = call;
      return after;
    }
    int[] after = position.clone();
    after[lane] = next[call];
    int length = lanes;
    for (int i = lanes; i < position.length; i++) {
      if (position[i] == after[lane]) {
        after[lane] = next[position[i]];
      } else {
        after[length++] = position[i];
      }
    }
    return length == after.length ? after : Arrays.copyOf(after, length);
  }

  private boolean isPlacedEarly(int[] position, int call) {
    return Arrays.binarySearch(position, lanes, position.length, call) >= 0;
  }
}
