package io.quorate.checker.internal.html;

import io.quorate.checker.Call;
import io.quorate.checker.Outcome;
import io.quorate.checker.internal.DisplayText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Computes where each call's bar lies on the timeline. The time axis keeps the order of all starts
 * and ends but not their distances, so that every label fits and no overlap is too thin to see.
 */
final class TimelineLayout<I, O> {
  private static final int LABEL_LENGTH = 44;
  private static final double CHARACTER_WIDTH = 7.3;
  private static final int PADDING = 56;
  private static final int GAP = 8;

  record Bar<I, O>(Call<I, O> call, String label, int left, int width) {}

  record Row<I, O>(String client, List<Bar<I, O>> bars) {}

  private record Edge(long time, boolean isEnd, int call) {}

  private final List<Row<I, O>> rows = new ArrayList<>();
  private final int width;

  /** Lays out calls that are sorted by their starts. */
  TimelineLayout(List<Call<I, O>> calls) {
    List<Edge> edges = new ArrayList<>();
    for (int i = 0; i < calls.size(); i++) {
      Call<I, O> call = calls.get(i);
      edges.add(new Edge(call.start(), false, i));
      if (call.outcome() != Outcome.UNKNOWN) {
        edges.add(new Edge(call.end(), true, i));
      }
    }
    // Starts come first at equal times, since such calls count as overlapping.
    edges.sort(Comparator.comparingLong(Edge::time).thenComparing(Edge::isEnd));
    int[] left = new int[calls.size()];
    int[] right = new int[calls.size()];
    int x = 0;
    int widest = 0;
    for (Edge edge : edges) {
      int i = edge.call();
      x = Math.max(x + GAP, edge.isEnd() ? right[i] : 0);
      left[i] = edge.isEnd() ? left[i] : x;
      right[i] =
          edge.isEnd() ? x : x + PADDING + (int) (label(calls.get(i)).length() * CHARACTER_WIDTH);
      widest = Math.max(widest, right[i]);
    }
    width = widest + 3 * GAP;

    // Shorter names first, so that client 10 follows client 9.
    Map<String, List<Row<I, O>>> byClient =
        new TreeMap<>(
            Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()));
    for (int i = 0; i < calls.size(); i++) {
      Call<I, O> call = calls.get(i);
      int end = call.outcome() == Outcome.UNKNOWN ? width : right[i];
      place(
          byClient.computeIfAbsent(call.client(), client -> new ArrayList<>()),
          new Bar<>(call, label(call), left[i], end - left[i]));
    }
    byClient.values().forEach(rows::addAll);
  }

  List<Row<I, O>> rows() {
    return rows;
  }

  int width() {
    return width;
  }

  /** Puts a bar into the first of its client's rows that has room. */
  private void place(List<Row<I, O>> clientRows, Bar<I, O> bar) {
    for (Row<I, O> row : clientRows) {
      Bar<I, O> last = row.bars().get(row.bars().size() - 1);
      if (last.left() + last.width() < bar.left()) {
        row.bars().add(bar);
        return;
      }
    }
    clientRows.add(new Row<>(bar.call().client(), new ArrayList<>(List.of(bar))));
  }

  private static String label(Call<?, ?> call) {
    return DisplayText.shorten(DisplayText.call(call), LABEL_LENGTH);
  }
}
