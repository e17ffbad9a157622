package io.quorate.cli.internal.backup;

import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.admin.ClusterSnapshot;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.StateHeader;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes a {@link ClusterSnapshot} of a live cluster to a stream. Since that is one instant, the
 * segments of queues and the registers of classic objects are copied like anything else.
 */
public final class Backup {
  /** How the warning about an object that the backup lacks begins. */
  public static final String LEFT_OUT = "an object is left out: ";

  /**
   * A restore lifts all versions above the highest in the backup. A version or token that is
   * further ahead of the present than this is taken as forged, and does not count.
   */
  private static final long PLAUSIBLE_MICROS = TimeUnit.DAYS.toMicros(1);

  private final ClusterSnapshot snapshot;
  private final BackupWriter out;
  private final Consumer<String> warn;
  private final long plausible;
  private long highest;

  private Backup(ClusterSnapshot snapshot, BackupWriter out, Consumer<String> warn, long now) {
    this.snapshot = snapshot;
    this.out = out;
    this.warn = warn;
    this.plausible = Math.max(now, snapshot.floor()) + PLAUSIBLE_MICROS;
    this.highest = snapshot.floor();
  }

  /**
   * Writes a backup to a stream.
   *
   * @param warn hears of whatever could not be copied
   */
  public static BackupSummary write(QuorateClient client, OutputStream to, Consumer<String> warn)
      throws IOException {
    try (ClusterSnapshot snapshot = client.admin().snapshot()) {
      long now = client.context().loop().wallMicros();
      RestoreMarker.requireNoneUnfinished(snapshot);
      BackupWriter out = new BackupWriter(to, snapshot.cluster(), now);
      return new Backup(snapshot, out, warn, now).copyAll();
    }
  }

  /** Names come in byte order, so a queue's root comes before its segments, as a restore needs. */
  private BackupSummary copyAll() throws IOException {
    for (CellKind kind : ClusterSnapshot.KINDS) {
      for (Map.Entry<String, Cell> cell : snapshot.cells(kind)) {
        if (!ObjectNames.isReserved(cell.getKey())) {
          copy(kind, cell.getKey(), cell.getValue());
        }
      }
    }
    return out.finish(highest);
  }

  private void copy(CellKind kind, String name, Cell cell) throws IOException {
    if (kind == CellKind.PROPOSAL) {
      copyObject(name, snapshot.stateOf(cell));
    } else if (kind == CellKind.REGISTER) {
      out.write(BackupEntry.ofBytes(BackupEntry.Kind.REGISTER, name, cell.value()));
    } else if (name.indexOf('\0') >= 0) {
      out.write(BackupEntry.ofBytes(BackupEntry.Kind.MEMORY, name, cell.value()));
    } else {
      leaveOut(name, "is a register that belongs to no memory");
    }
  }

  private void copyObject(String name, @Nullable ObjectState state) throws IOException {
    if (state == null || !isRestorable(state)) {
      leaveOut(name, "is unreadable: a newer or a faulty client wrote it");
      return;
    }
    for (long number : new long[] {state.version(), state.fence()}) {
      highest = number <= plausible ? Math.max(highest, number) : highest;
    }
    if (!StateHeader.of(state).isCollectableTombstone()) {
      out.write(new BackupEntry(BackupEntry.Kind.OBJECT, name, state));
    }
  }

  /** One entry that {@link BackupReader} refuses would make the whole file useless. */
  private static boolean isRestorable(ObjectState state) {
    LeaseBinding lease = state.lifetime().lease();
    return state.bytes().length <= Limits.MAX_CELL_BYTES
        && (lease == null || ObjectNames.isValid(lease.name()));
  }

  /** One writer must not be able to keep everybody from being backed up. */
  private void leaveOut(String name, String why) {
    warn.accept(LEFT_OUT + Strings.quote(name) + " " + why);
  }
}
