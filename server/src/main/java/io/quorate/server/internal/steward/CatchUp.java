package io.quorate.server.internal.steward;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.quorum.Audience;
import io.quorate.client.internal.quorum.Replicas;
import io.quorate.client.internal.quorum.Wire;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Answer;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.Digests;
import io.quorate.server.internal.replica.Page;
import io.quorate.server.internal.replica.Scan;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/**
 * Takes from one other member every cell that is higher there. The two compare digests of their
 * pages, so the traffic follows the differences, and the comparing runs ahead of the fetching.
 */
final class CatchUp {
  private static final Page.Size PAGE = new Page.Size(1024, 4 << 20);
  private static final long PAGE_PAUSE_NANOS = MILLISECONDS.toNanos(10);
  private static final long MAX_NOTED_BYTES = 16 << 20;

  // At most 10,000 cells and 50 MiB a second.
  private static final int BATCH_CELLS = 200;
  private static final int BATCH_BYTES = 1 << 20;
  private static final long BATCH_NANOS = MILLISECONDS.toNanos(20);

  /** Hears how it goes. */
  interface Listener {
    void onFetched();

    void onEnd(boolean complete);
  }

  private record Missing(CellKey key, Stamp stamp, int bytes) {
    long weight() {
      return 160 + 2L * key.name().length();
    }
  }

  private final Loop loop;
  private final Replicas replicas;
  private final Audience source;
  private final Intake intake;
  private final Listener listener;
  private final Deque<CellKind> kinds;
  private final Deque<Missing> missing = new ArrayDeque<>();
  private Cancellable reading = Cancellable.NOTHING;
  private long notedBytes;
  private String after = "";
  private boolean comparing;
  private int fetching;
  private boolean over;

  CatchUp(Loop loop, Replicas replicas, Audience source, Intake intake, Listener listener) {
    this.loop = loop;
    this.replicas = replicas;
    this.source = source;
    this.intake = intake;
    this.listener = listener;
    this.kinds = new ArrayDeque<>(intake.kinds());
  }

  /** The cells that have been found missing, and not yet fetched. */
  int lag() {
    return missing.size();
  }

  /** What is under way ends by itself, and is ignored. */
  void cancel() {
    over = true;
    reading.cancel();
  }

  void proceed() {
    if (over) {
      return;
    }
    if (!comparing && !kinds.isEmpty() && notedBytes < MAX_NOTED_BYTES) {
      comparing = true;
      Scan scan = Scan.between(kinds.element(), after, "", PAGE);
      reading = intake.replica().scan(scan, ours -> compare(ours, 1));
    }
    if (fetching == 0 && !missing.isEmpty()) {
      fetchBatch();
    }
    if (kinds.isEmpty() && fetching == 0) {
      end(true);
    }
  }

  private void compare(Page ours, int buckets) {
    var question = ReplicaProto.Question.newBuilder();
    question
        .getComparisonBuilder()
        .setKind(Wire.encode(kinds.element()))
        .setAfter(after)
        .setLast(ours.more() ? ours.last() : "")
        .addAllDigests(Digests.of(ours, buckets));
    replicas.ask(source, question, only -> compared(ours, only.get(0)), why -> end(false));
  }

  private void compared(Page ours, Answer theirs) {
    if (over) {
      return;
    }
    intake.sawFloor(theirs.getFloor());
    if (theirs.getDiffers()) {
      compare(ours, Digests.MAX_BUCKETS);
      return;
    }
    note(ours, theirs);
    if (theirs.getMore()) {
      after = theirs.getListed(theirs.getListedCount() - 1).getName();
    } else if (ours.more()) {
      after = ours.last();
    } else {
      after = "";
      kinds.remove();
    }
    loop.schedule(
        after.isEmpty() ? 0 : PAGE_PAUSE_NANOS,
        () -> {
          comparing = false;
          proceed();
        });
  }

  private void note(Page ours, Answer theirs) {
    Map<String, Stamp> stamps = new HashMap<>();
    if (theirs.getListedCount() > 0) {
      ours.cells().forEach(cell -> stamps.put(cell.name(), cell.head().stamp()));
    }
    for (ReplicaProto.Listed cell : theirs.getListedList()) {
      Stamp stamp = Wire.decode(cell.getStamp()).stamp();
      if (stamp.isAbove(stamps.getOrDefault(cell.getName(), Stamp.ZERO))) {
        Missing next =
            new Missing(new CellKey(kinds.element(), cell.getName()), stamp, cell.getBytes());
        missing.add(next);
        notedBytes += next.weight();
      }
    }
  }

  private void fetchBatch() {
    fetching = 1; // The pause, which keeps the rate.
    long bytes = 0;
    for (int cells = 0; cells < BATCH_CELLS && bytes < BATCH_BYTES && !missing.isEmpty(); cells++) {
      Missing next = missing.remove();
      notedBytes -= next.weight();
      bytes += next.bytes();
      fetching++;
      fetch(next);
    }
    loop.schedule(BATCH_NANOS * Math.max(bytes, BATCH_BYTES) / BATCH_BYTES, this::fetched);
  }

  private void fetch(Missing cell) {
    CellKey key = cell.key();
    Cell ours = intake.replica().peek(key);
    if (!cell.stamp().isAbove(ours.stamp())) {
      // Its write was only on its way. It may still be waiting for the disk.
      intake.take(key, ours, this::fetched);
    } else if (key.kind() == CellKind.RACE) {
      intake.take(key, Cell.race(cell.stamp().ticket()), this::fetched);
    } else {
      replicas.send(
          source,
          Exchange.of(key.name(), new Step.Read(key.kind())),
          reply -> {
            if (!over) {
              listener.onFetched();
              intake.take(key, reply.highest(0), this::fetched);
            }
          },
          why -> end(false));
    }
  }

  private void fetched() {
    if (--fetching == 0) {
      proceed();
    }
  }

  private void end(boolean complete) {
    if (!over) {
      cancel();
      listener.onEnd(complete);
    }
  }
}
