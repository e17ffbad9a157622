package io.quorate.cli.internal.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.cli.internal.backup.ReadAhead.Found;
import io.quorate.client.UnavailableException;
import io.quorate.client.UnreadableObjectException;
import io.quorate.client.internal.Client;
import io.quorate.client.internal.Contents;
import io.quorate.client.internal.quorum.Text;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.queue.Root;
import io.quorate.construction.internal.queue.Segment;
import io.quorate.construction.internal.types.Header;
import io.quorate.construction.internal.types.State;
import java.io.IOException;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * Copies a live cluster. A scan finds every name that was written before it, and each is then read
 * linearizably. So the copy is exact for each object, but is not one instant across them.
 */
public final class Backup {
  /** How the warning about an object that the backup lacks begins. */
  public static final String LEFT_OUT = "an object is left out: ";

  /** One writer's forged number must not lift everybody's versions by more than this. */
  private static final long PLAUSIBLE_MICROS = TimeUnit.DAYS.toMicros(1);

  private final Remote remote;
  private final BackupWriter out;
  private final Consumer<String> warn;
  private final long plausible;
  private long highest;

  private Backup(Remote remote, BackupWriter out, Consumer<String> warn, long present) {
    this.remote = remote;
    this.out = out;
    this.warn = warn;
    this.plausible = present + PLAUSIBLE_MICROS;
  }

  /**
   * Writes a backup to a stream.
   *
   * @param warn hears of whatever could not be copied exactly
   */
  public static Summary write(Client client, OutputStream to, Consumer<String> warn)
      throws IOException {
    Remote remote = new Remote(client);
    Contents.Standing source = remote.raiseFloor(0);
    Marker.requireNoneUnfinished(remote);
    long now = remote.loop().wallMicros();
    BackupWriter out = new BackupWriter(to, source.cluster(), now);
    Backup backup = new Backup(remote, out, warn, Math.max(now, source.floor()));
    backup.copyObjects();
    backup.copyRegisters();
    backup.copyMemories();
    // Last, so that it covers the objects that were forgotten before the scan came to them.
    return out.finish(Math.max(backup.highest, remote.raiseFloor(0).floor()));
  }

  private void copyObjects() throws IOException {
    ReadAhead<State> objects = ReadAhead.ofStates(remote, remote.names(CellKind.PROPOSAL));
    while (objects.hasNext()) {
      try {
        copyOrWarn(objects.next());
      } catch (UnreadableObjectException e) {
        // One writer must not be able to keep everybody from being backed up.
        warn.accept(LEFT_OUT + e.getMessage());
      }
    }
  }

  /** A queue or a classic object takes steps on what its writers left, which may be anything. */
  private void copyOrWarn(Found<State> object) throws IOException {
    try {
      if (hasSegments(object.value())) {
        copyQueue(object.name());
      } else {
        copy(object.name(), object.value());
      }
    } catch (PinnedQueue.Stalled e) {
      throw new UnavailableException(String.valueOf(e.getMessage()));
    } catch (RuntimeException e) {
      remote.raiseFloor(0); // Throws if the trouble is the cluster's, and not this object's.
      warn.accept(LEFT_OUT + Text.quote(object.name()) + ": " + Text.escape(e.toString()));
    }
  }

  private void copy(String name, State state) throws IOException {
    for (long number : new long[] {state.version(), state.fence()}) {
      highest = number <= plausible ? Math.max(highest, number) : highest;
    }
    // A segment goes with the root that needs it.
    if (Header.of(state).isForgettable() || state.type().equals(Segment.TYPE)) {
      return;
    }
    Optional<Entry> classic =
        Classics.isClassic(state) ? Classics.read(remote, name, state) : Optional.empty();
    out.write(new Entry(Entry.Kind.OBJECT, name, state));
    if (classic.isPresent()) {
      out.write(classic.get());
    }
  }

  /** A root that cannot be decoded is copied as it is. */
  private static boolean hasSegments(State state) {
    return state.type().equals(Root.TYPE)
        && Outcome.of(() -> Root.seenIn(state)) instanceof Outcome.Done<Root> root
        && root.result().sealedSegments().hasNext();
  }

  private void copyQueue(String name) throws IOException {
    try (PinnedQueue queue = PinnedQueue.pin(remote, name)) {
      copy(name, queue.root());
      if (!queue.copySegmentsTo(out)) {
        warn.accept("the queue " + Text.quote(name) + " lacks a segment, and so does its copy");
      }
    }
  }

  private void copyRegisters() throws IOException {
    ReadAhead<Cell> registers = cells(CellKind.REGISTER, remote.names(CellKind.REGISTER));
    while (registers.hasNext()) {
      copyCell(Entry.Kind.REGISTER, registers.next());
    }
  }

  /** Stamps only rise. So if two passes find the same ones, the first was one instant. */
  private void copyMemories() throws IOException {
    MessageDigest copied = Format.newDigest();
    for (ReadAhead<Cell> cells = memoryCells(); cells.hasNext(); ) {
      Found<Cell> cell = cells.next();
      copyCell(Entry.Kind.MEMORY, cell);
      addStamp(copied, cell);
    }
    MessageDigest after = Format.newDigest();
    for (ReadAhead<Cell> cells = memoryCells(); cells.hasNext(); ) {
      addStamp(after, cells.next());
    }
    if (!Arrays.equals(copied.digest(), after.digest())) {
      warn.accept(
          "a memory was written while it was copied: each of its registers is exact, but together"
              + " they may fit no moment of its algorithm");
    }
  }

  private ReadAhead<Cell> memoryCells() {
    Iterable<String> all = () -> remote.names(CellKind.MEMORY);
    Stream<String> names = StreamSupport.stream(all.spliterator(), false);
    return cells(CellKind.MEMORY, names.filter(name -> !Classics.owns(name)).iterator());
  }

  private ReadAhead<Cell> cells(CellKind kind, Iterator<String> names) {
    return new ReadAhead<>(remote, names, (cluster, name) -> cluster.read(kind, name));
  }

  private void copyCell(Entry.Kind kind, Found<Cell> cell) throws IOException {
    if (!cell.value().isEmpty()) {
      out.write(Entry.ofBytes(kind, cell.name(), cell.value().value()));
    }
  }

  private static void addStamp(MessageDigest digest, Found<Cell> cell) {
    if (!cell.value().isEmpty()) {
      digest.update((cell.name() + cell.value().stamp()).getBytes(UTF_8));
    }
  }
}
