package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Chunk;
import io.quorate.bench.paxos.wire.PeerRequest;
import io.quorate.bench.paxos.wire.Progress;
import io.quorate.bench.paxos.wire.Row;
import org.jspecify.annotations.Nullable;

/**
 * Sends one snapshot to a follower, in chunks. Each chunk is sent once the follower has made the
 * previous one durable.
 */
final class SnapshotSender implements AutoCloseable {
  /** How many election timeouts a chunk may take before the snapshot is abandoned and sent anew. */
  private static final int CHUNK_TIMEOUT_FACTOR = 5;

  private final StreamSender<PeerRequest> follower;
  private final long ballot;
  private final long snapshot;
  private final Disk.Cursor rows;
  private final PaxosSettings settings;
  private @Nullable Row nextRow;
  private int chunksSent;
  private long ticks;

  SnapshotSender(
      StreamSender<PeerRequest> follower,
      long ballot,
      long snapshot,
      Disk.Cursor rows,
      PaxosSettings settings) {
    this.follower = follower;
    this.ballot = ballot;
    this.snapshot = snapshot;
    this.rows = rows;
    this.settings = settings;
    this.nextRow = rows.next();
    sendChunk();
  }

  /** Returns whether the transfer goes on. */
  boolean onProgress(Progress progress) {
    if (progress.getSnapshot() == snapshot && progress.getChunks() == chunksSent) {
      if (nextRow == null) {
        return false;
      }
      sendChunk();
    }
    return true;
  }

  /** Returns whether the transfer goes on. */
  boolean tick() {
    return ++ticks <= CHUNK_TIMEOUT_FACTOR * settings.electionTimeoutTicks();
  }

  @Override
  public void close() {
    rows.close();
  }

  private void sendChunk() {
    Chunk.Builder chunk =
        Chunk.newBuilder().setBallot(ballot).setSnapshot(snapshot).setIndex(chunksSent);
    for (long bytes = 0;
        nextRow != null && bytes < settings.messageBytes();
        nextRow = rows.next()) {
      chunk.addRows(nextRow);
      bytes += nextRow.getSerializedSize();
    }
    chunksSent++;
    ticks = 0;
    follower.send(PeerRequest.newBuilder().setChunk(chunk.setLast(nextRow == null)).build());
  }
}
