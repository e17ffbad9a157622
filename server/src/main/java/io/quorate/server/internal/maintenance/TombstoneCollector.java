package io.quorate.server.internal.maintenance;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.AckPolicy;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.NodeStatus;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.replica.ScanEntry;
import java.util.HashSet;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds garbage in the replica, and starts a {@link TombstonePurge} for it once the grace period is
 * over. Garbage is the tombstone of a deleted object, or a race that no proposal has followed.
 */
final class TombstoneCollector {
  private static final long MIN_DELAY_MICROS = 1_000_000;

  private final ClientContext context;
  private final NodeStatus status;
  private final MaintenanceDelays delays;
  private final MemberClocks clocks;
  private final long graceMicros;
  private final BoundedDelayQueue due;
  private final Set<String> purging = new HashSet<>();
  private @Nullable Replica replica;

  TombstoneCollector(
      ClientContext context,
      NodeStatus status,
      MemberClocks clocks,
      long graceMicros,
      LongConsumer onDropped) {
    this.context = context;
    this.status = status;
    this.delays = new MaintenanceDelays(context.loop(), status);
    this.clocks = clocks;
    this.graceMicros = graceMicros;
    this.due = new BoundedDelayQueue(context.loop(), this::purge, onDropped);
  }

  void start(Replica opened) {
    replica = opened;
  }

  void stop() {
    replica = null;
    due.clear();
  }

  void onRaceStored(String name) {
    // Whoever entered the race may never propose.
    if (peek(CellKind.PROPOSAL, name).isEmpty()) {
      schedule(name, Math.max(graceMicros, MIN_DELAY_MICROS));
    }
  }

  void onProposalStored(String name, @Nullable StateHeader header) {
    due.remove(name);
    if (header != null && header.isCollectableTombstone()) {
      schedule(name, Math.max(graceMicros, untilGraceEnds(header.version())));
    }
  }

  /** Takes a proposal with its header, or a race with none. The grace may be over already. */
  void onScanned(CellKind kind, ScanEntry cell, @Nullable StateHeader header) {
    String name = cell.name();
    boolean garbage =
        kind == CellKind.RACE
            ? peek(CellKind.PROPOSAL, name).isEmpty()
            : header != null && header.isCollectableTombstone();
    if (garbage && !due.contains(name)) {
      long version = header == null ? 0 : header.version();
      schedule(name, Math.max(0, untilGraceEnds(Math.max(version, cell.head().ticket().round()))));
    }
  }

  private void schedule(String name, long micros) {
    // Two purges of one name would outbid each other. So members start far more than a purge's
    // duration apart, with jitter so that they do not stay in step.
    long offset = delays.rankFor(name) * Math.max(graceMicros / 2, MIN_DELAY_MICROS);
    due.put(name, micros + offset + context.loop().random().nextLong(offset / 4 + 1));
  }

  /** A purge needs a stable epoch, and every member's clock and answer. Otherwise it is put off. */
  private void purge(String name, Runnable then) {
    Runnable ended =
        () -> {
          purging.remove(name);
          if (!due.contains(name) && isGarbage(name)) {
            schedule(name, graceMicros);
          }
          then.run();
        };
    AckPolicy.All all = new AckPolicy.All(status.epoch());
    OptionalLong now = clocks.earliestMicros();
    if (status.node().getConfiguration().getNextCount() == 0
        && now.isPresent()
        && context.replicas().seemsReachable(all)
        && purging.add(name)) {
      new TombstonePurge(context, all, name, now.getAsLong(), graceMicros, ended).start();
    } else {
      schedule(name, graceMicros);
      then.run();
    }
  }

  private boolean isGarbage(String name) {
    Cell proposal = peek(CellKind.PROPOSAL, name);
    if (proposal.isEmpty()) {
      return !peek(CellKind.RACE, name).isEmpty();
    }
    StateHeader header = StateHeader.of(proposal);
    return header != null && header.isCollectableTombstone();
  }

  private long untilGraceEnds(long wallMicros) {
    return delays.microsUntil(wallMicros) + graceMicros;
  }

  private Cell peek(CellKind kind, String name) {
    return replica == null ? Cell.EMPTY : replica.peek(new CellKey(kind, name));
  }
}
