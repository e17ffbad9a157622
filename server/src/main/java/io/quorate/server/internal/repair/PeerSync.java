package io.quorate.server.internal.repair;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.AckPolicy;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Answer;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.RangeDigests;
import io.quorate.server.internal.replica.ScanPage;
import io.quorate.server.internal.replica.ScanRequest;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/**
 * Takes from one other member every cell that is higher there. The two compare digests of their
 * pages, so the traffic follows the differences, and the comparing runs ahead of the fetching.
 */
final class PeerSync {
  private static final ScanPage.Size PAGE = new ScanPage.Size(1024, 4 << 20);
  private static final long PAGE_PAUSE_NANOS = MILLISECONDS.toNanos(10);
  private static final long MAX_MISSING_BYTES = 16 << 20;

  // At most 10,000 cells and 50 MiB a second.
  private static final int BATCH_CELLS = 200;
  private static final int BATCH_BYTES = 1 << 20;
  private static final long BATCH_NANOS = MILLISECONDS.toNanos(20);

  /** Is told of each fetched cell, and of the end. */
  interface Listener {
    void onFetched();

    void onEnd(boolean complete);
  }

  private record Missing(CellKey key, Stamp stamp, int bytes) {
    long weight() {
      return 160 + 2L * key.name().length();
    }
  }

  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private final AckPolicy source;
  private final SyncMode mode;
  private final Listener listener;
  private final Deque<CellKind> kinds;
  private final Deque<Missing> missing = new ArrayDeque<>();
  private Cancellable reading = Cancellable.NOTHING;
  private long missingBytes;
  private String after = "";
  private boolean comparing;
  private int fetching;
  private boolean ended;

  PeerSync(ClientContext context, AckPolicy source, SyncMode mode, Listener listener) {
    this.loop = context.loop();
    this.replicas = context.replicas();
    this.source = source;
    this.mode = mode;
    this.listener = listener;
    this.kinds = new ArrayDeque<>(mode.kinds());
  }

  /** The cells that have been found missing, and not yet fetched. */
  int lag() {
    return missing.size();
  }

  /** Stops the sync. Answers that are still on their way are ignored. */
  void cancel() {
    ended = true;
    reading.cancel();
  }

  void proceed() {
    if (ended) {
      return;
    }
    if (!comparing && !kinds.isEmpty() && missingBytes < MAX_MISSING_BYTES) {
      comparing = true;
      ScanRequest scan = ScanRequest.between(kinds.element(), after, "", PAGE);
      reading = mode.replica().scan(scan, ours -> compare(ours, 1));
    }
    if (fetching == 0 && !missing.isEmpty()) {
      fetchBatch();
    }
    if (kinds.isEmpty() && fetching == 0) {
      end(true);
    }
  }

  private void compare(ScanPage ours, int buckets) {
    var question = ReplicaProto.Question.newBuilder();
    question
        .getComparisonBuilder()
        .setKind(WireCodec.encode(kinds.element()))
        .setAfter(after)
        .setLast(ours.more() ? ours.last() : "")
        .addAllDigests(RangeDigests.of(ours, buckets));
    replicas.ask(source, question, only -> onCompared(ours, only.get(0)), why -> end(false));
  }

  private void onCompared(ScanPage ours, Answer theirs) {
    if (ended) {
      return;
    }
    mode.onPeerFloor(theirs.getFloor());
    if (theirs.getDiffers()) {
      compare(ours, RangeDigests.MAX_BUCKETS);
      return;
    }
    recordMissing(ours, theirs);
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

  private void recordMissing(ScanPage ours, Answer theirs) {
    Map<String, Stamp> stamps = new HashMap<>();
    if (theirs.getListedCount() > 0) {
      ours.cells().forEach(cell -> stamps.put(cell.name(), cell.head().stamp()));
    }
    for (ReplicaProto.Listed cell : theirs.getListedList()) {
      Stamp stamp = WireCodec.decode(cell.getStamp()).stamp();
      if (stamp.isAbove(stamps.getOrDefault(cell.getName(), Stamp.ZERO))) {
        Missing next =
            new Missing(new CellKey(kinds.element(), cell.getName()), stamp, cell.getBytes());
        missing.add(next);
        missingBytes += next.weight();
      }
    }
  }

  private void fetchBatch() {
    // The pause that limits the rate counts as one more fetch to wait for.
    fetching = 1;
    long bytes = 0;
    for (int cells = 0; cells < BATCH_CELLS && bytes < BATCH_BYTES && !missing.isEmpty(); cells++) {
      Missing next = missing.remove();
      missingBytes -= next.weight();
      bytes += next.bytes();
      fetching++;
      fetch(next);
    }
    loop.schedule(BATCH_NANOS * Math.max(bytes, BATCH_BYTES) / BATCH_BYTES, this::onFetchEnded);
  }

  private void fetch(Missing cell) {
    CellKey key = cell.key();
    Cell ours = mode.replica().peek(key);
    if (!cell.stamp().isAbove(ours.stamp())) {
      // The write has arrived by itself meanwhile. It may still be waiting for the disk.
      mode.store(key, ours, this::onFetchEnded);
    } else if (key.kind() == CellKind.RACE) {
      mode.store(key, Cell.race(cell.stamp().ticket()), this::onFetchEnded);
    } else {
      replicas.send(
          source,
          Exchange.of(key.name(), new Step.Read(key.kind())),
          reply -> {
            if (!ended) {
              listener.onFetched();
              mode.store(key, reply.highest(0), this::onFetchEnded);
            }
          },
          why -> end(false));
    }
  }

  private void onFetchEnded() {
    if (--fetching == 0) {
      proceed();
    }
  }

  private void end(boolean complete) {
    if (!ended) {
      cancel();
      listener.onEnd(complete);
    }
  }
}
