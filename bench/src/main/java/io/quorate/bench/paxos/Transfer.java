package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Chunk;
import io.quorate.bench.paxos.wire.PeerRequest;
import io.quorate.bench.paxos.wire.Progress;
import io.quorate.bench.paxos.wire.Row;
import org.jspecify.annotations.Nullable;

/** A snapshot on its way to a follower. Each chunk leaves when the one before it is durable. */
final class Transfer implements AutoCloseable {
  /** How many times the usual patience a chunk may take, before the transfer begins again. */
  private static final int SLACK = 5;

  private final Outlet<PeerRequest> follower;
  private final long ballot;
  private final long snapshot;
  private final Disk.Cursor rows;
  private final Tuning tuning;
  private @Nullable Row ahead;
  private int sent;
  private long ticks;

  Transfer(
      Outlet<PeerRequest> follower, long ballot, long snapshot, Disk.Cursor rows, Tuning tuning) {
    this.follower = follower;
    this.ballot = ballot;
    this.snapshot = snapshot;
    this.rows = rows;
    this.tuning = tuning;
    this.ahead = rows.next();
    sendChunk();
  }

  /** Returns whether the transfer goes on. */
  boolean onProgress(Progress progress) {
    if (progress.getSnapshot() == snapshot && progress.getChunks() == sent) {
      if (ahead == null) {
        return false;
      }
      sendChunk();
    }
    return true;
  }

  /** Returns whether the transfer goes on. */
  boolean tick() {
    return ++ticks <= SLACK * tuning.patienceTicks();
  }

  @Override
  public void close() {
    rows.close();
  }

  private void sendChunk() {
    Chunk.Builder chunk = Chunk.newBuilder().setBallot(ballot).setSnapshot(snapshot).setIndex(sent);
    for (long bytes = 0; ahead != null && bytes < tuning.messageBytes(); ahead = rows.next()) {
      chunk.addRows(ahead);
      bytes += ahead.getSerializedSize();
    }
    sent++;
    ticks = 0;
    follower.send(PeerRequest.newBuilder().setChunk(chunk.setLast(ahead == null)).build());
  }
}
