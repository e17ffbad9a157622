package io.quorate.cli.internal.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.cli.internal.backup.ReadAhead.Found;
import io.quorate.client.UnavailableException;
import io.quorate.client.UnreadableObjectException;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.admin.AdminClient;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.construction.internal.type.ObjectTypes;
import java.io.IOException;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Copies a live cluster. A scan finds every name that was written before it, and each is then read
 * linearizably. So the copy is exact for each object, but is not one instant across them.
 */
public final class Backup {
  /** How the warning about an object that the backup lacks begins. */
  public static final String LEFT_OUT = "an object is left out: ";

  /**
   * A restore lifts all versions above the highest in the backup. A version or token that is
   * further ahead of the present than this is taken as forged, and does not count.
   */
  private static final long PLAUSIBLE_MICROS = TimeUnit.DAYS.toMicros(1);

  private final RetryingAdminClient admin;
  private final BackupWriter out;
  private final Consumer<String> warn;
  private final long plausible;
  private long highest;

  private Backup(RetryingAdminClient admin, BackupWriter out, Consumer<String> warn, long present) {
    this.admin = admin;
    this.out = out;
    this.warn = warn;
    this.plausible = present + PLAUSIBLE_MICROS;
  }

  /**
   * Writes a backup to a stream.
   *
   * @param warn hears of whatever could not be copied exactly
   */
  public static BackupSummary write(QuorateClient client, OutputStream to, Consumer<String> warn)
      throws IOException {
    RetryingAdminClient admin = new RetryingAdminClient(client);
    AdminClient.ClusterInfo source = admin.raiseFloor(0);
    RestoreMarker.requireNoneUnfinished(admin);
    long now = admin.loop().wallMicros();
    BackupWriter out = new BackupWriter(to, source.cluster(), now);
    Backup backup = new Backup(admin, out, warn, Math.max(now, source.floor()));
    backup.copyObjects();
    backup.copyRegisters();
    backup.copyMemories();
    // The floor is read last, so that it covers objects that were purged before the scan came to
    // them.
    return out.finish(Math.max(backup.highest, admin.raiseFloor(0).floor()));
  }

  private void copyObjects() throws IOException {
    ReadAhead<ObjectState> objects =
        ReadAhead.ofStates(admin, admin.names(CellKind.PROPOSAL).iterator());
    while (objects.hasNext()) {
      try {
        copyOrWarn(objects.next());
      } catch (UnreadableObjectException e) {
        // One writer must not be able to keep everybody from being backed up.
        warn.accept(LEFT_OUT + e.getMessage());
      }
    }
  }

  /**
   * Copying a queue or a classic object runs operations on what its writers left, which may be
   * anything. A failure there leaves out that object alone.
   */
  private void copyOrWarn(Found<ObjectState> object) throws IOException {
    try {
      // A root that cannot be decoded names no parts, and is copied as it is.
      if (ObjectTypes.of(object.value()).parts(object.name(), object.value()).hasNext()) {
        copyQueue(object.name());
      } else {
        copy(object.name(), object.value());
      }
    } catch (PinnedQueue.PinExpiredException e) {
      throw new UnavailableException(String.valueOf(e.getMessage()));
    } catch (RuntimeException e) {
      admin.raiseFloor(0); // Throws if the trouble is the cluster's, and not this object's.
      warn.accept(LEFT_OUT + Strings.quote(object.name()) + ": " + Strings.escape(e.toString()));
    }
  }

  private void copy(String name, ObjectState state) throws IOException {
    for (long number : new long[] {state.version(), state.fence()}) {
      highest = number <= plausible ? Math.max(highest, number) : highest;
    }
    // Tombstones are not copied, and a segment is copied together with the root that needs it.
    if (StateHeader.of(state).isCollectableTombstone()
        || ObjectTypes.of(state).layout() == ObjectType.Layout.PART) {
      return;
    }
    Optional<BackupEntry> classic =
        ObjectTypes.of(state).layout() == ObjectType.Layout.REGISTERS
            ? ClassicObjectBackup.read(admin, name, state)
            : Optional.empty();
    out.write(new BackupEntry(BackupEntry.Kind.OBJECT, name, state));
    if (classic.isPresent()) {
      out.write(classic.get());
    }
  }

  private void copyQueue(String name) throws IOException {
    try (PinnedQueue queue = new PinnedQueue(admin, name)) {
      copy(name, queue.root());
      if (!queue.copySegmentsTo(out)) {
        warn.accept("the queue " + Strings.quote(name) + " lacks a segment, and so does its copy");
      }
    }
  }

  private void copyRegisters() throws IOException {
    for (ReadAhead<Cell> cells = cells(CellKind.REGISTER); cells.hasNext(); ) {
      copyCell(BackupEntry.Kind.REGISTER, cells.next());
    }
  }

  /**
   * Copies the memories' registers, and reads them a second time. Stamps only rise, so if both
   * passes find the same ones, the copy shows one instant.
   */
  private void copyMemories() throws IOException {
    MessageDigest copied = BackupFormat.newDigest();
    for (ReadAhead<Cell> cells = cells(CellKind.MEMORY); cells.hasNext(); ) {
      Found<Cell> cell = cells.next();
      copyCell(BackupEntry.Kind.MEMORY, cell);
      addStamp(copied, cell);
    }
    MessageDigest after = BackupFormat.newDigest();
    for (ReadAhead<Cell> cells = cells(CellKind.MEMORY); cells.hasNext(); ) {
      addStamp(after, cells.next());
    }
    if (!Arrays.equals(copied.digest(), after.digest())) {
      warn.accept(
          "a memory was written while it was copied: each of its registers is exact, but together"
              + " they may fit no moment of its algorithm");
    }
  }

  /** A classic object's registers are left out, because it is copied by its state. */
  private ReadAhead<Cell> cells(CellKind kind) {
    Stream<String> names =
        admin
            .names(kind)
            .filter(name -> kind != CellKind.MEMORY || !ObjectNames.isClassicRegister(name));
    return new ReadAhead<>(admin, names.iterator(), (cluster, name) -> cluster.read(kind, name));
  }

  private void copyCell(BackupEntry.Kind kind, Found<Cell> cell) throws IOException {
    if (!cell.value().isEmpty()) {
      out.write(BackupEntry.ofBytes(kind, cell.name(), cell.value().value()));
    }
  }

  private static void addStamp(MessageDigest digest, Found<Cell> cell) {
    if (!cell.value().isEmpty()) {
      digest.update((cell.name() + cell.value().stamp()).getBytes(UTF_8));
    }
  }
}
