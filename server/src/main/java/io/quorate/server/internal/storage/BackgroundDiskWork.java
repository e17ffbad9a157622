package io.quorate.server.internal.storage;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.common.util.concurrent.Uninterruptibles;
import io.quorate.client.internal.grpc.NamedThreadFactory;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.server.internal.replica.ScanPage;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.rocksdb.Snapshot;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the disk work that takes too long for the loop and must not hold up a sync: scans across
 * many deleted keys or of snapshots, and compactions. Each of the two has a thread of its own.
 */
final class BackgroundDiskWork implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StorageManager.class);
  private static final long COMPACTION_CHECK_SECONDS = 10;

  private final Executor loop;
  private final RocksCellStore cells;
  private final Consumer<StorageException> onFailure;

  /** Its queue holds one scan for each subscription and a few for each stream, until they end. */
  private final ScheduledThreadPoolExecutor scans;

  private final ScheduledThreadPoolExecutor compactions;

  /**
   * Starts the work.
   *
   * @param onFailure hears on the loop that a scan could not read the disk
   */
  BackgroundDiskWork(
      Executor loop,
      RocksCellStore cells,
      NamedThreadFactory threads,
      Consumer<StorageException> onFailure) {
    this.loop = loop;
    this.cells = cells;
    this.onFailure = onFailure;
    scans = new ScheduledThreadPoolExecutor(1, threads);
    scans.setRemoveOnCancelPolicy(true);
    compactions = new ScheduledThreadPoolExecutor(1, threads);
    var unused =
        compactions.scheduleWithFixedDelay(
            this::compactIfDue, COMPACTION_CHECK_SECONDS, COMPACTION_CHECK_SECONDS, SECONDS);
  }

  /** Reads the page, and passes it on in a task of the loop, unless that has cancelled the scan. */
  Cancellable scan(Supplier<ScanPage> scan, Consumer<ScanPage> then) {
    AtomicBoolean cancelled = new AtomicBoolean();
    Consumer<ScanPage> unlessCancelled =
        page -> {
          if (!cancelled.get()) {
            then.accept(page);
          }
        };
    Future<?> task = scans.submit(() -> read(scan, unlessCancelled));
    return () -> {
      cancelled.set(true);
      task.cancel(false);
    };
  }

  /** Releases it after the scans that have begun. Doing so under a scan would crash the JVM. */
  void release(Snapshot snapshot) {
    scans.execute(() -> cells.release(snapshot));
  }

  /** Returns when no thread uses the cells any more. Closing them sooner would crash the JVM. */
  @Override
  public void close() {
    scans.shutdownNow();
    compactions.shutdownNow();
    cells.cancelCompaction();
    Uninterruptibles.awaitTerminationUninterruptibly(scans);
    Uninterruptibles.awaitTerminationUninterruptibly(compactions);
  }

  private void read(Supplier<ScanPage> scan, Consumer<ScanPage> then) {
    try {
      ScanPage page = scan.get();
      loop.execute(() -> then.accept(page));
    } catch (StorageException e) {
      loop.execute(() -> onFailure.accept(e));
    }
  }

  /** If the failure has left RocksDB unable to write, the next sync finds that out. */
  private void compactIfDue() {
    try {
      cells.compactIfDue(System.nanoTime());
    } catch (StorageException e) {
      if (!compactions.isShutdown()) {
        LOG.warn("{}. Deleted data keeps its space for now.", e.getMessage());
      }
    }
  }
}
