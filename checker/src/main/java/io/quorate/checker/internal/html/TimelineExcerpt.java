package io.quorate.checker.internal.html;

import io.quorate.checker.Call;
import io.quorate.checker.Outcome;
import io.quorate.checker.Verdict.Impasse;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Chooses the few calls of a history that its timeline shows. */
final class TimelineExcerpt {
  /** How many of the order's last calls are shown. */
  static final int PLACED_CALLS_SHOWN = 40;

  private static final int FIRST_CALLS_SHOWN = 200;
  private static final int CALLS_SHOWN_PER_OUTCOME = 24;
  private static final int LATER_CALLS_SHOWN = 8;

  private TimelineExcerpt() {}

  static <I, O> List<Call<I, O>> firstCalls(List<Call<I, O>> history) {
    return byStart(history).subList(0, Math.min(FIRST_CALLS_SHOWN, history.size()));
  }

  static <I, O> List<Call<I, O>> around(Impasse<I, O> impasse) {
    Call<I, O> stuck = impasse.call();
    Set<Call<I, O>> shown = new LinkedHashSet<>(last(impasse.order(), PLACED_CALLS_SHOWN));
    shown.add(stuck);
    long from = shown.stream().mapToLong(Call::start).min().orElseThrow();
    Set<Call<I, O>> placed = Set.copyOf(impasse.order());
    List<Call<I, O>> overlapping = new ArrayList<>();
    List<Call<I, O>> unknown = new ArrayList<>();
    List<Call<I, O>> failed = new ArrayList<>();
    List<Call<I, O>> later = new ArrayList<>();
    for (Call<I, O> call : byStart(impasse.related())) {
      if (call.start() > stuck.end()) {
        later.add(call);
      } else if (call.outcome() == Outcome.UNKNOWN) {
        if (!placed.contains(call)) {
          unknown.add(call);
        }
      } else if (call.outcome() == Outcome.FAILED) {
        // The stuck call may have read from a write that reported failure but took effect.
        if (call.end() >= from) {
          failed.add(call);
        }
      } else if (call.end() >= stuck.start()) {
        overlapping.add(call);
      }
    }
    shown.addAll(last(overlapping, 2 * CALLS_SHOWN_PER_OUTCOME));
    shown.addAll(last(unknown, CALLS_SHOWN_PER_OUTCOME));
    shown.addAll(last(failed, CALLS_SHOWN_PER_OUTCOME));
    shown.addAll(later.subList(0, Math.min(LATER_CALLS_SHOWN, later.size())));
    return byStart(List.copyOf(shown));
  }

  static <T> List<T> last(List<T> items, int count) {
    return items.subList(Math.max(0, items.size() - count), items.size());
  }

  private static <I, O> List<Call<I, O>> byStart(List<Call<I, O>> calls) {
    return calls.stream().sorted(Comparator.comparingLong(Call::start)).toList();
  }
}
