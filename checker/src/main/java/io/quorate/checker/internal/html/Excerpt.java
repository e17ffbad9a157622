package io.quorate.checker.internal.html;

import io.quorate.checker.Call;
import io.quorate.checker.Outcome;
import io.quorate.checker.Verdict.Impasse;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Chooses the calls that a page shows. */
final class Excerpt {
  /** How many of the order's last calls are shown. */
  static final int STEPS = 40;

  private static final int OPENING = 200;
  private static final int EACH_KIND = 24;
  private static final int LATER = 8;

  private Excerpt() {}

  static <I, O> List<Call<I, O>> opening(List<Call<I, O>> history) {
    return byStart(history).subList(0, Math.min(OPENING, history.size()));
  }

  static <I, O> List<Call<I, O>> around(Impasse<I, O> impasse) {
    Call<I, O> stuck = impasse.call();
    Set<Call<I, O>> shown = new LinkedHashSet<>(last(impasse.order(), STEPS));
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
        // It may be the culprit's source: a write that said it failed, and did not.
        if (call.end() >= from) {
          failed.add(call);
        }
      } else if (call.end() >= stuck.start()) {
        overlapping.add(call);
      }
    }
    shown.addAll(last(overlapping, 2 * EACH_KIND));
    shown.addAll(last(unknown, EACH_KIND));
    shown.addAll(last(failed, EACH_KIND));
    shown.addAll(later.subList(0, Math.min(LATER, later.size())));
    return byStart(List.copyOf(shown));
  }

  static <T> List<T> last(List<T> items, int count) {
    return items.subList(Math.max(0, items.size() - count), items.size());
  }

  private static <I, O> List<Call<I, O>> byStart(List<Call<I, O>> calls) {
    return calls.stream().sorted(Comparator.comparingLong(Call::start)).toList();
  }
}
