package io.quorate.sim.world;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import io.quorate.client.Routing;
import io.quorate.server.internal.node.BackgroundTasks;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;

/** How the simulated network, disks and caches behave. Any field may change at any time. */
public final class SimConditions {
  public long minLatencyNanos = MICROSECONDS.toNanos(250);
  public long maxLatencyNanos = minLatencyNanos;

  /**
   * The most that hosts' distances add to a call's way to a helper, to the other nodes, and back.
   */
  public long maxDistanceNanos;

  public long minSyncNanos = MICROSECONDS.toNanos(500);
  public long maxSyncNanos = minSyncNanos;
  public double requestLoss;
  public double replyLoss;
  public double duplicationShare;

  /** The share of messages that fall far behind those sent after them. */
  public double stragglerShare;

  /** The share of messages after which a stream is not ready for a while. */
  public double congestionShare;

  /** The share of scans that run into many deleted keys, and so end later. */
  public double slowScans;

  public long minScanNanos = MICROSECONDS.toNanos(500);
  public long maxScanNanos = MICROSECONDS.toNanos(50_000);

  /** For the clients that are made from now on, and for the own clients of nodes that start. */
  public Routing routing = Routing.AUTO;

  public Routing nodeRouting = Routing.AUTO;

  /** The size of each cache of cells or of tickets that is made from now on. */
  public int cacheEntries = 1000;

  /** How long nodes that start from now on keep a tombstone. */
  public Duration tombstoneGrace = BackgroundTasks.DEFAULT_GRACE;

  /**
   * How many times too fast the monotonic clock runs on nodes that start from now on. Leases assume
   * that clocks run at nearly the same rate, so only a planted bug changes this.
   */
  public int nodeClockSpeed = 1;

  <K, V> Map<K, V> newCache() {
    int capacity = cacheEntries;
    return new LinkedHashMap<>() {
      @Override
      protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
        return size() > capacity;
      }
    };
  }
}
