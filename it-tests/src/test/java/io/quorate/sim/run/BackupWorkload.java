package io.quorate.sim.run;

import io.quorate.client.Codecs;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.Quorate;
import io.quorate.client.Transaction;
import io.quorate.client.UnavailableException;
import io.quorate.client.Versioned;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.admin.ClusterSnapshot;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.Timeline;
import io.quorate.sim.world.World;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Takes snapshots beside transactions, puts, deletions and writes of registers. Every write leaves
 * a trace of its own, so a snapshot shows which of them it holds. It must hold each whole or not at
 * all, and with any of them all that were acknowledged before that one began.
 *
 * <p>A snapshot cannot count as a read in a linearizable history. Like a crash, it may keep a write
 * that had reached one node, and that the live cluster later dropped or applied in another order.
 */
final class BackupWorkload implements Workload {
  private static final String PREFIX = "backup/";
  private static final long NEVER = Long.MAX_VALUE;

  private enum Kind {
    /** Sets the bit of its number in each of some shared keys. */
    TRANSACTION,
    PUT,
    /** Deletes the key of an earlier put. */
    DELETE,
    REGISTER
  }

  private static final class Write {
    final int number;
    final Kind kind;
    final List<String> names;
    final long start;
    long acknowledged = NEVER;
    long refused = NEVER;

    Write(int number, Kind kind, List<String> names, long start) {
      this.number = number;
      this.kind = kind;
      this.names = names;
      this.start = start;
    }

    @Override
    public String toString() {
      return kind + " " + number + " of " + names;
    }
  }

  private record Taken(long start, long end, Map<String, byte[]> values) {
    boolean shows(Write write, String name) {
      byte[] value = values.get(name);
      return switch (write.kind) {
        case TRANSACTION -> value != null && BitSet.valueOf(value).get(write.number);
        case PUT, REGISTER -> value != null;
        case DELETE -> value == null;
      };
    }
  }

  private final Timeline timeline;
  private final List<Write> writes = new ArrayList<>();
  private final List<Taken> snapshots = new ArrayList<>();
  private final Deque<String> deletable = new ArrayDeque<>();

  BackupWorkload(World world) {
    this.timeline = world.timeline();
  }

  @Override
  public CompletableFuture<?> call(SimClient client, Quorate quorate) {
    if (timeline.chance(0.08)) {
      return takeSnapshot(client, (QuorateClient) quorate);
    }
    String own = PREFIX + writes.size();
    Kind kind = timeline.oneOf(List.of(Kind.values()));
    if (kind == Kind.REGISTER) {
      return record(kind, List.of(own), quorate.register(own, 0L, Codecs.longs()).writeAsync(1L));
    }
    if (kind == Kind.PUT) {
      return record(kind, List.of(own), quorate.keyValue().putAsync(own, new byte[1]))
          .thenRun(() -> deletable.add(own));
    }
    if (kind == Kind.DELETE && !deletable.isEmpty()) {
      String name = deletable.remove();
      return record(kind, List.of(name), quorate.keyValue().deleteAsync(name));
    }
    return transact((QuorateClient) quorate);
  }

  /** The snapshots are its reads. */
  @Override
  public CompletableFuture<?> readAll(SimClient client, Quorate quorate) {
    return timeline.chance(0.3)
        ? takeSnapshot(client, (QuorateClient) quorate)
        : CompletableFuture.completedFuture(null);
  }

  /** It is empty, since {@link #check} does all the checking. */
  @Override
  public CallHistory<?, ?> callHistory() {
    return new CallHistory<>(timeline, new SumModel());
  }

  @Override
  public void check() {
    snapshots.forEach(this::checkIsOneInstant);
  }

  int snapshotsTaken() {
    return snapshots.size();
  }

  private void checkIsOneInstant(Taken snapshot) {
    long instant = snapshot.start();
    for (Write write : writes) {
      long shown = write.names.stream().filter(name -> snapshot.shows(write, name)).count();
      // A key is also absent before its put, so a deletion says nothing about the instant.
      if (shown > 0 && write.kind != Kind.DELETE) {
        require(shown == write.names.size(), "holds a part of", write);
        require(write.start <= snapshot.end(), "holds the later", write);
        require(write.refused >= snapshot.start(), "holds the refused", write);
        instant = Math.max(instant, write.start);
      }
    }
    for (Write write : writes) {
      if (write.acknowledged < instant && !mayBeDeleted(write, snapshot)) {
        require(snapshot.shows(write, write.names.get(0)), "lacks the earlier", write);
      }
    }
  }

  private boolean mayBeDeleted(Write put, Taken snapshot) {
    return put.kind == Kind.PUT
        && writes.stream()
            .filter(other -> other.kind == Kind.DELETE && other.start <= snapshot.end())
            .anyMatch(delete -> delete.names.equals(put.names));
  }

  private static void require(boolean condition, String otherwise, Write write) {
    if (!condition) {
      throw new AssertionError("a snapshot is not one instant: it " + otherwise + " " + write);
    }
  }

  private CompletableFuture<?> transact(QuorateClient quorate) {
    int number = writes.size();
    int first = timeline.random().nextInt(4);
    List<String> names =
        IntStream.range(0, timeline.oneOf(List.of(2, 2, 3)))
            .mapToObj(i -> PREFIX + "shared/" + (first + i) % 4)
            .toList();
    Function<Transaction, Boolean> setBits =
        transaction -> {
          for (String name : names) {
            BitSet bits =
                BitSet.valueOf(transaction.get(name).map(Versioned::value).orElse(new byte[0]));
            bits.set(number);
            transaction.put(name, bits.toByteArray());
          }
          return true;
        };
    return record(
        Kind.TRANSACTION,
        names,
        quorate.transactions().runPrefetched(new TreeSet<>(names), Set.of(), setBits));
  }

  private CompletableFuture<?> record(Kind kind, List<String> names, CompletableFuture<?> call) {
    Write write = new Write(writes.size(), kind, names, timeline.now());
    writes.add(write);
    return call.whenComplete(
        (result, failure) -> {
          if (failure == null) {
            write.acknowledged = timeline.now();
          } else if (!(CallHistory.causeOf(failure) instanceof OutcomeUnknownException)) {
            write.refused = timeline.now();
          }
        });
  }

  /** A snapshot may be unavailable without any fault: a member leaves, or others are taken. */
  private CompletableFuture<?> takeSnapshot(SimClient client, QuorateClient quorate) {
    long start = timeline.now();
    return client.spawn(
        () -> {
          try (ClusterSnapshot snapshot = quorate.admin().snapshot()) {
            return snapshots.add(new Taken(start, timeline.now(), valuesIn(snapshot)));
          } catch (UnavailableException e) {
            return false;
          }
        });
  }

  private static Map<String, byte[]> valuesIn(ClusterSnapshot snapshot) {
    Map<String, byte[]> values = new HashMap<>();
    for (Map.Entry<String, Cell> proposal : snapshot.cells(CellKind.PROPOSAL)) {
      ObjectState state = snapshot.stateOf(proposal.getValue());
      if (!state.isAbsent()) {
        values.put(proposal.getKey(), state.bytes());
      }
    }
    snapshot.cells(CellKind.REGISTER).forEach(c -> values.put(c.getKey(), c.getValue().value()));
    return values;
  }
}
