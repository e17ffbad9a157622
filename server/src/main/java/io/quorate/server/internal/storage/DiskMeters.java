package io.quorate.server.internal.storage;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.quorate.client.internal.metrics.MicrometerClientMetrics;
import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Supplier;

/** Measures syncs and space. It asks only the file system, as RocksDB may close at any moment. */
final class DiskMeters {
  private static final long IDLE = Long.MIN_VALUE;

  private final Timer syncTime;
  private final DistributionSummary syncCells;
  private volatile long syncingSince = IDLE;

  DiskMeters(MeterRegistry registry, Path directory) {
    syncTime =
        Timer.builder("quorate.replica.sync")
            .description("The time to write one batch of cells, and sync it")
            .serviceLevelObjectives(MicrometerClientMetrics.latencyBuckets())
            .register(registry);
    syncCells =
        DistributionSummary.builder("quorate.replica.sync.cells")
            .description("Cells that shared one sync")
            .register(registry);
    File data = directory.toFile();
    File cells = RocksCellStore.pathIn(directory).toFile();
    bytes(registry, "quorate.stored", "The size of the cells' files", () -> sizeOfFilesIn(cells));
    bytes(registry, "quorate.disk.free", "Usable space on the data's disk", data::getUsableSpace);
    bytes(registry, "quorate.disk.size", "The size of the data's disk", data::getTotalSpace);
  }

  void syncStarted() {
    syncingSince = System.nanoTime();
  }

  void syncEnded(int cells) {
    syncTime.record(syncingNanos(), NANOSECONDS);
    syncCells.record(cells);
    syncingSince = IDLE;
  }

  long syncingNanos() {
    long since = syncingSince;
    return since == IDLE ? 0 : System.nanoTime() - since;
  }

  private static void bytes(
      MeterRegistry registry, String name, String help, Supplier<Number> value) {
    Gauge.builder(name, value).description(help).baseUnit("bytes").register(registry);
  }

  /** A file that a compaction deletes meanwhile counts as empty. */
  private static long sizeOfFilesIn(File directory) {
    File[] files = directory.listFiles();
    return files == null ? 0 : Arrays.stream(files).mapToLong(File::length).sum();
  }
}
