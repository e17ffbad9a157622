package io.quorate.checker.internal.listappend;

import java.util.ArrayList;
import java.util.List;

/**
 * Proof that a history is not strictly serializable. Its {@code toString} is a short report, safe
 * to print on a terminal.
 *
 * @param summary what is wrong, in one sentence
 * @param transactions those that the sentences call T1, T2 and so on
 * @param cycle for each transaction, why it must come before the next; empty if one read is at
 *     fault
 */
public record Anomaly(
    AnomalyType type, String summary, List<RecordedTransaction> transactions, List<Link> cycle) {
  private static final int MAX_SHOWN = 20;

  /** One edge of a cycle, with its reason in words. */
  public record Link(DependencyKind kind, String reason) {}

  /** Copies the lists. */
  public Anomaly {
    transactions = List.copyOf(transactions);
    cycle = List.copyOf(cycle);
  }

  static String label(int index) {
    return "T" + (index + 1);
  }

  /** Returns the usual name, such as "G1a" or "G-single-realtime". */
  public String name() {
    boolean needsRealTime =
        cycle.stream().anyMatch(link -> link.kind() == DependencyKind.REAL_TIME);
    return needsRealTime ? type.label + "-realtime" : type.label;
  }

  @Override
  public String toString() {
    List<String> lines = new ArrayList<>(List.of(name() + " (" + type.meaning + "): " + summary));
    for (int i = 0; i < Math.min(transactions.size(), MAX_SHOWN); i++) {
      lines.add(label(i) + " is " + transactions.get(i));
    }
    for (int i = 0; i < Math.min(cycle.size(), MAX_SHOWN); i++) {
      Link link = cycle.get(i);
      lines.add(
          "%s before %s (%s): %s"
              .formatted(
                  label(i), label((i + 1) % cycle.size()), link.kind().label(), link.reason()));
    }
    if (cycle.size() > MAX_SHOWN) {
      lines.add("and " + (cycle.size() - MAX_SHOWN) + " more, back to T1");
    }
    return String.join("\n", lines);
  }
}
