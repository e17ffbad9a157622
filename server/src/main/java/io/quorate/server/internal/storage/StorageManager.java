package io.quorate.server.internal.storage;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.micrometer.core.instrument.MeterRegistry;
import io.quorate.client.internal.grpc.NamedThreadFactory;
import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.CellSnapshot;
import io.quorate.server.internal.replica.CellStore;
import io.quorate.server.internal.replica.NodeStatus;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.replica.ScanPage;
import io.quorate.server.internal.replica.ScanRequest;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.rocksdb.Snapshot;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a replica on the real disk in service. Syncs run on a thread of their own, so that reads go
 * on meanwhile. When the disk fails, the replica is dropped with all that it had not synced, and a
 * new one starts from the disk as soon as that opens again.
 */
public final class StorageManager implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StorageManager.class);
  private static final long REOPEN_NANOS = SECONDS.toNanos(1);

  private final NettyLoop loop;
  private final DataDirectory directory;
  private final NodeStatus status;
  private final Consumer<RuntimeException> fatal;
  private final Function<CellStore, Replica> newReplica;
  private final DiskMeters meters;
  private final NamedThreadFactory threads = new NamedThreadFactory("quorate-sync");
  private final NamedThreadFactory backgroundThreads = new NamedThreadFactory("quorate-storage");

  /** Its queue holds one write at most, and one closing or opening. */
  private final ExecutorService disk = Executors.newSingleThreadExecutor(threads);

  // These belong to the loop. Invariant: the node's replica, if it has one, is on the current
  // store.
  private @Nullable AsyncRocksStore current;
  private boolean closed;

  public StorageManager(
      NettyLoop loop,
      DataDirectory directory,
      NodeStatus status,
      Function<CellStore, Replica> newReplica,
      MeterRegistry registry,
      Consumer<RuntimeException> fatal) {
    this.loop = loop;
    this.directory = directory;
    this.status = status;
    this.newReplica = newReplica;
    this.fatal = fatal;
    this.meters = new DiskMeters(registry, directory.path());
  }

  /** Opens the disk for the first time, on the calling thread. */
  public void start() {
    RocksCellStore cells = open();
    loop.run(() -> bringOnline(cells));
  }

  /** How long the sync that is under way has taken, or zero. Any thread may call this. */
  public long syncingNanos() {
    return meters.syncingNanos();
  }

  @Override
  public void close() {
    loop.run(
        () -> {
          closed = true;
          takeOffline("the node is stopping");
          disk.shutdown();
        });
    threads.join(Duration.ofSeconds(30));
    backgroundThreads.join(Duration.ofSeconds(1));
  }

  private RocksCellStore open() {
    boolean isNew = directory.node().getStanding() == NodeInfo.Standing.STANDING_NEW;
    return RocksCellStore.open(directory.path(), isNew);
  }

  private void bringOnline(RocksCellStore cells) {
    if (closed) {
      cells.close();
      return;
    }
    Invariant.check(current == null, "the disk is open once at most");
    AsyncRocksStore opened = new AsyncRocksStore(cells);
    current = opened;
    Replica replica = newReplica.apply(opened);
    if (opened.isCurrent()) {
      status.resume(replica);
    }
  }

  private void takeOffline(String why) {
    status.suspend(why);
    if (current != null) {
      disk.execute(current::close);
      current = null;
    }
  }

  private void onFailure(StorageException failure) {
    if (closed) {
      return;
    }
    if (status.diskFailure() == null && !failure.isPermanent()) {
      LOG.error(
          "{}. The replica is out of service until the disk recovers: free some space, or check the device.",
          failure.getMessage());
    }
    takeOffline(String.valueOf(failure.getMessage()));
    if (failure.isPermanent()) {
      fatal.accept(failure);
    } else {
      loop.schedule(REOPEN_NANOS, this::reopenSoon);
    }
  }

  private void reopenSoon() {
    if (!closed) {
      disk.execute(this::reopen);
    }
  }

  private void reopen() {
    try {
      RocksCellStore cells = open();
      LOG.info("The disk has recovered");
      loop.run(() -> bringOnline(cells));
    } catch (StorageException e) {
      loop.execute(() -> onFailure(e));
    }
  }

  /**
   * One opening of the disk. After a failure it reads as if empty, and neither scans nor stores.
   * That is safe because the failure has already ended every stream that could carry a reply.
   */
  private final class AsyncRocksStore implements CellStore {
    private final RocksCellStore cells;
    private final BackgroundDiskWork background;

    /** What the next write makes useless. It counts once a compaction can find that write. */
    private long garbage;

    AsyncRocksStore(RocksCellStore cells) {
      this.cells = cells;
      this.background = new BackgroundDiskWork(loop, cells, backgroundThreads, this::fail);
    }

    void close() {
      background.close();
      cells.close();
    }

    @Override
    public Cell read(CellKey key) {
      return attempt(() -> cells.read(key), Cell.EMPTY);
    }

    @Override
    public long floor() {
      return attempt(cells::floor, 0L);
    }

    @Override
    public Cancellable scan(ScanRequest scan, Consumer<ScanPage> then) {
      Optional<ScanPage> page =
          attempt(() -> Optional.ofNullable(cells.tryScan(scan)), Optional.empty());
      page.ifPresent(then);
      return page.isPresent()
          ? Cancellable.NOTHING
          : scanInBackground(() -> cells.scanToEnd(scan), then);
    }

    @Override
    public CellSnapshot snapshot() {
      Optional<Snapshot> taken = attempt(() -> Optional.of(cells.takeSnapshot()), Optional.empty());
      return new CellSnapshot() {
        @Override
        public Cancellable scan(ScanRequest scan, Consumer<ScanPage> then) {
          return scanInBackground(() -> cells.scanSnapshot(taken.orElseThrow(), scan), then);
        }

        @Override
        public void release() {
          if (isCurrent()) {
            taken.ifPresent(background::release);
          }
        }
      };
    }

    private Cancellable scanInBackground(Supplier<ScanPage> scan, Consumer<ScanPage> then) {
      if (!isCurrent()) {
        return Cancellable.NOTHING;
      }
      return background.scan(
          scan,
          late -> {
            if (isCurrent()) {
              then.accept(late);
            }
          });
    }

    @Override
    public void countGarbage(long bytes) {
      garbage += bytes;
    }

    @Override
    public void write(Map<CellKey, Cell> batch, long floor, Runnable onDurable) {
      long freed = garbage;
      garbage = 0;
      if (isCurrent()) {
        disk.execute(() -> sync(batch, floor, freed, onDurable));
      }
    }

    private void sync(Map<CellKey, Cell> batch, long floor, long freed, Runnable onDurable) {
      meters.syncStarted();
      try {
        cells.write(batch, floor);
        cells.countGarbage(freed);
        loop.execute(onDurable);
      } catch (StorageException e) {
        loop.execute(() -> fail(e));
      }
      meters.syncEnded(batch.size());
    }

    private <T> T attempt(Supplier<T> read, T otherwise) {
      try {
        return isCurrent() ? read.get() : otherwise;
      } catch (StorageException e) {
        fail(e);
        return otherwise;
      }
    }

    private void fail(StorageException failure) {
      if (isCurrent()) {
        onFailure(failure);
      }
    }

    boolean isCurrent() {
      loop.checkInLoop();
      return Objects.equals(current, this);
    }
  }
}
