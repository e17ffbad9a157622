package io.quorate.checker.internal.listappend;

import static io.quorate.checker.internal.listappend.DependencyKind.READ_WRITE;
import static io.quorate.checker.internal.listappend.DependencyKind.REAL_TIME;
import static io.quorate.checker.internal.listappend.DependencyKind.WRITE_READ;
import static io.quorate.checker.internal.listappend.DependencyKind.WRITE_WRITE;

import io.quorate.checker.Outcome;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Has a path from one transaction to another if the first must come before the second. Any order
 * that follows the edges gives each read the list that it returned, so a history whose reads pass
 * the {@link ReadCheck} is strictly serializable exactly if the graph has no cycle.
 *
 * <p>A transaction of unknown outcome has no reads and no end, so an edge leaves it only if
 * somebody read one of its appends. It can therefore be on a cycle only if it did commit.
 *
 * <p>The first nodes are the transactions. The others are <em>junctions</em>, which keep the number
 * of edges linear where many transactions must each come before many others.
 */
final class DependencyGraph {
  /**
   * An edge out of a transaction has a kind. One out of a junction has none, and continues the
   * dependency that led into the junction.
   */
  record Edge(int from, int to, @Nullable DependencyKind kind, @Nullable VersionOrder order) {
    boolean isAmong(Set<DependencyKind> kinds) {
      return kind == null || kinds.contains(kind);
    }
  }

  private final List<RecordedTransaction> transactions;
  private final List<List<Edge>> outgoing = new ArrayList<>();

  DependencyGraph(List<RecordedTransaction> transactions, List<VersionOrder> orders) {
    this.transactions = transactions;
    transactions.forEach(transaction -> outgoing.add(new ArrayList<>()));
    for (VersionOrder order : orders) {
      addWriteEdges(order);
      addReadEdges(order);
      addEdgesToUnreadWriters(order);
    }
    addRealTimeEdges();
  }

  int size() {
    return outgoing.size();
  }

  boolean isTransaction(int node) {
    return node < transactions.size();
  }

  RecordedTransaction transaction(int node) {
    return transactions.get(node);
  }

  List<Edge> edgesFrom(int node) {
    return outgoing.get(node);
  }

  private void addWriteEdges(VersionOrder order) {
    List<KeyAccess> writers = order.writers();
    for (int i = 1; i < writers.size(); i++) {
      connect(writers.get(i - 1), writers.get(i), WRITE_WRITE, order);
    }
  }

  /** A reader comes between the last append that it saw and the first that it did not. */
  private void addReadEdges(VersionOrder order) {
    List<KeyAccess> writers = order.writers();
    for (KeyAccess reader : order.readers()) {
      int seen = reader.firstRead().snapshot().size();
      if (seen > 0) {
        connect(writers.get(seen - 1), reader, WRITE_READ, order);
      }
      if (seen < writers.size()) {
        connect(reader, writers.get(seen), READ_WRITE, order);
      }
    }
  }

  /** Every unread append comes after the last element that was read, and after all its readers. */
  private void addEdgesToUnreadWriters(VersionOrder order) {
    List<KeyAccess> writers = order.writers();
    List<KeyAccess> unread = order.unreadWriters();
    Map<KeyAccess, Integer> places = new HashMap<>();
    for (KeyAccess writer : unread) {
      places.put(writer, places.size());
      if (!writers.isEmpty()) {
        connect(writers.get(writers.size() - 1), writer, WRITE_WRITE, order);
      }
    }
    // A reader may be one of these writers, and must not come before itself. So it is connected to
    // those on either side of its own place.
    List<RecordedTransaction> targets =
        new ArrayList<>(unread.stream().map(writer -> writer.transaction).toList());
    Chain forwards = new Chain(targets);
    Collections.reverse(targets);
    Chain backwards = new Chain(targets);
    for (KeyAccess reader : order.readers()) {
      if (reader.firstRead().snapshot().size() == writers.size()) {
        int place = places.getOrDefault(reader, -1);
        forwards.connect(reader.transaction, place + 1, READ_WRITE, order);
        backwards.connect(reader.transaction, targets.size() - place, READ_WRITE, order);
      }
    }
  }

  private void addRealTimeEdges() {
    List<RecordedTransaction> byStart =
        transactions.stream()
            .filter(transaction -> transaction.call().outcome() != Outcome.FAILED)
            .sorted(Comparator.comparingLong(transaction -> transaction.call().start()))
            .toList();
    List<RecordedTransaction> byEnd =
        transactions.stream()
            .filter(transaction -> transaction.call().outcome() == Outcome.OK)
            .sorted(Comparator.comparingLong(transaction -> transaction.call().end()))
            .toList();
    Chain chain = new Chain(byStart);
    int later = 0;
    for (RecordedTransaction ended : byEnd) {
      while (later < byStart.size() && byStart.get(later).call().start() <= ended.call().end()) {
        later++;
      }
      chain.connect(ended, later, REAL_TIME, null);
    }
  }

  private void connect(KeyAccess from, KeyAccess to, DependencyKind kind, VersionOrder order) {
    if (!from.equals(to)) {
      add(new Edge(from.transaction.index(), to.transaction.index(), kind, order));
    }
  }

  private void add(Edge edge) {
    outgoing.get(edge.from()).add(edge);
  }

  /** A junction for each of some transactions, which leads to it and to the next junction. */
  private final class Chain {
    private final int first = size();
    private final int length;

    Chain(List<RecordedTransaction> targets) {
      length = targets.size();
      for (RecordedTransaction target : targets) {
        int junction = size();
        outgoing.add(new ArrayList<>(2));
        add(new Edge(junction, target.index(), null, null));
        if (junction > first) {
          add(new Edge(junction - 1, junction, null, null));
        }
      }
    }

    /** Puts a transaction before all the targets from a place on, with one edge. */
    void connect(
        RecordedTransaction from, int place, DependencyKind kind, @Nullable VersionOrder order) {
      if (place < length) {
        add(new Edge(from.index(), first + place, kind, order));
      }
    }
  }
}
