package io.quorate.bench.paxos;

import com.google.protobuf.ByteString;
import io.quorate.construction.internal.loop.CoalescedTask;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Collects changes to the disk, and writes them in groups. One sync covers all changes that arrived
 * while the previous one ran. The changes that one task of the loop makes reach the disk
 * atomically.
 */
final class GroupCommitWriter {
  private static final long BACKLOG_BYTES = 32 << 20;
  private static final int ROW_OVERHEAD_BYTES = 128;

  private static final class Sync {
    final List<Disk.Change> changes = new ArrayList<>();
    final List<Runnable> waiting = new ArrayList<>();
    long bytes;
  }

  private final Disk disk;
  private final CoalescedTask start;
  private Sync next = new Sync();
  private @Nullable Sync running;

  GroupCommitWriter(Executor loop, Disk disk) {
    this.disk = disk;
    this.start = new CoalescedTask(loop, this::sync);
  }

  void put(ByteString key, ByteString value) {
    next.bytes += ROW_OVERHEAD_BYTES + key.size() + value.size();
    add(new Disk.Put(key, value));
  }

  void erase(Disk.Range range) {
    add(new Disk.Erase(range));
  }

  /** Runs the task when every change so far is durable, which may be within this call. */
  void afterSync(Runnable task) {
    if (!next.changes.isEmpty()) {
      next.waiting.add(task);
    } else if (running != null) {
      running.waiting.add(task);
    } else {
      task.run();
    }
  }

  /** Whether so much waits for the disk that no more work should be taken on. */
  boolean isBacklogged() {
    return next.bytes > BACKLOG_BYTES;
  }

  private void add(Disk.Change change) {
    next.changes.add(change);
    if (running == null) {
      start.request();
    }
  }

  private void sync() {
    if (running == null && !next.changes.isEmpty()) {
      Sync sync = next;
      next = new Sync();
      running = sync;
      disk.write(sync.changes, () -> onSynced(sync));
    }
  }

  private void onSynced(Sync sync) {
    running = null;
    sync();
    sync.waiting.forEach(Runnable::run);
  }
}
