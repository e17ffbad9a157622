package io.quorate.server.internal.session;

import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Answer;
import io.quorate.server.internal.replica.CellSnapshot;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.replica.ScanRequest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A node's holds and the snapshots that they take, by the ids that clients give them. Every step
 * may be asked for twice. It belongs to the loop.
 *
 * <p>Invariant: a snapshot whose hold ran out is released at once. So a client that ends a hold and
 * still finds its snapshot knows that the replica stood still until then.
 */
final class SnapshotTable {
  /** A snapshot keeps the disk from freeing what is overwritten, so they are few and expire. */
  private static final int MAX_SNAPSHOTS = 4;

  private static final long IDLE_NANOS = TimeUnit.MINUTES.toNanos(5);

  private static final class Entry {
    final long id;
    final ReplicaSession owner;
    final Replica replica;
    final Consumer<Answer.@Nullable Builder> onTaken;
    @Nullable CellSnapshot cells;
    long number;
    Cancellable expiry = Cancellable.NOTHING;

    Entry(
        long id,
        ReplicaSession owner,
        Replica replica,
        Consumer<Answer.@Nullable Builder> onTaken) {
      this.id = id;
      this.owner = owner;
      this.replica = replica;
      this.onTaken = onTaken;
    }
  }

  private final EventLoop loop;
  private final Map<Long, Entry> entries = new LinkedHashMap<>();

  /** There is one hold at a time, since holds that overlap could stop writes for ever. */
  private @Nullable Entry holding;

  SnapshotTable(EventLoop loop) {
    this.loop = loop;
  }

  /** Answers once the snapshot is taken, or at once and without one if the node is busy. */
  void hold(
      ReplicaSession owner,
      Replica replica,
      ReplicaProto.Hold hold,
      Consumer<Answer.@Nullable Builder> then) {
    Entry known = entries.get(hold.getId());
    if (known != null) {
      then.accept(known.cells == null ? null : answerFor(known));
    } else if (holding != null || entries.size() >= MAX_SNAPSHOTS) {
      then.accept(Answer.newBuilder());
    } else {
      Entry entry = new Entry(hold.getId(), owner, replica, then);
      entries.put(entry.id, entry);
      holding = entry;
      replica.hold(
          cells -> {
            entry.cells = cells;
            entry.number = loop.random().nextLong() | 1;
            releaseAfter(hold.getNanos(), entry);
            entry.onTaken.accept(answerFor(entry));
          });
    }
  }

  Answer.Builder endHold(long id) {
    Entry entry = entries.get(id);
    if (entry == null || entry.cells == null) {
      return release(id);
    }
    releaseAfter(IDLE_NANOS, entry);
    stopHolding(entry);
    return answerFor(entry);
  }

  Cancellable scan(long id, ScanRequest scan, Consumer<Answer.@Nullable Builder> then) {
    Entry entry = entries.get(id);
    if (entry == null || entry.cells == null || entry.equals(holding)) {
      then.accept(Answer.newBuilder());
      return Cancellable.NOTHING;
    }
    releaseAfter(IDLE_NANOS, entry);
    return entry.cells.scan(
        scan, page -> then.accept(ScanAnswers.cells(page).setSnapshot(entry.number)));
  }

  Answer.Builder release(long id) {
    Entry entry = entries.remove(id);
    if (entry != null) {
      entry.expiry.cancel();
      stopHolding(entry);
      if (entry.cells == null) {
        entry.onTaken.accept(Answer.newBuilder());
      } else {
        entry.cells.release();
      }
    }
    return Answer.newBuilder();
  }

  void releaseAllOf(ReplicaSession owner) {
    for (Entry entry : List.copyOf(entries.values())) {
      if (entry.owner.equals(owner)) {
        release(entry.id);
      }
    }
  }

  private void stopHolding(Entry entry) {
    if (entry.equals(holding)) {
      holding = null;
      entry.replica.endHold();
    }
  }

  private void releaseAfter(long nanos, Entry entry) {
    entry.expiry.cancel();
    entry.expiry = loop.schedule(nanos, () -> release(entry.id));
  }

  private static Answer.Builder answerFor(Entry entry) {
    return Answer.newBuilder().setSnapshot(entry.number);
  }
}
