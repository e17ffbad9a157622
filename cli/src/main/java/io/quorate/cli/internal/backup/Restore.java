package io.quorate.cli.internal.backup;

import static com.google.common.base.Preconditions.checkArgument;

import io.quorate.client.ClassicHandle;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.QuorateException;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.admin.AdminClient;
import io.quorate.client.internal.admin.ClusterSnapshot;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.type.user.ClassicType;
import io.quorate.primitives.Codec;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** Fills a new cluster from a backup. Every step overwrites, so the whole can be repeated. */
public final class Restore {
  public static final Duration DEFAULT_MARGIN = Duration.ofMinutes(10);

  private static final Duration MAX_MARGIN = Duration.ofDays(3650);
  private static final int MAX_PENDING_BYTES = 4 << 20;
  private static final int BYTES_PER_WRITE = 8 << 10;

  /** Gives the backup from its start, once for each pass. The stream is not closed. */
  public interface Source {
    InputStream rewind() throws IOException;
  }

  /** What was restored, and the number that all versions and new tokens are above. */
  public record Report(BackupSummary backup, long floor) {}

  private record Write(Supplier<?> pending, int bytes) {}

  private final RetryingAdminClient admin;
  private final long floor;
  private final Deque<Write> writes = new ArrayDeque<>();
  private int pendingBytes;
  private boolean afterSegment;
  private boolean hasBoundObjects;

  private Restore(RetryingAdminClient admin, long floor) {
    this.admin = admin;
    this.floor = floor;
  }

  /**
   * Verifies the whole backup, and only then writes to the cluster.
   *
   * @param margin how far any clock that used the old cluster may have been ahead of this one
   */
  public static Report run(QuorateClient client, Source source, Duration margin)
      throws IOException {
    boolean inRange = margin.compareTo(DEFAULT_MARGIN) >= 0 && margin.compareTo(MAX_MARGIN) <= 0;
    checkArgument(inRange, "the margin must be from 10 minutes to 3,650 days");
    BackupSummary backup = BackupReader.read(source.rewind(), entry -> {});
    RetryingAdminClient admin = new RetryingAdminClient(client);
    requireEmptyCluster(admin, backup);

    long now = admin.loop().wallMicros();
    long latest = Math.max(now, Math.max(backup.takenMicros(), backup.highest()));
    long floor = latest + TimeUnit.MICROSECONDS.convert(margin);
    RestoreMarker.begin(admin, backup.checksum());
    try {
      admin.raiseFloor(floor);
      new Restore(admin, floor).writeAll(source, backup);
      RestoreMarker.finish(admin, backup.checksum());
      return new Report(backup, floor);
    } catch (BackupReader.InvalidBackupException e) {
      throw new OutcomeUnknownException(
          "the file changed while it was restored: discard this cluster, and start again");
    } catch (QuorateException | IOException e) {
      throw new OutcomeUnknownException(
          "the restore has not finished: run it again before the cluster is used\n"
              + e.getMessage());
    }
  }

  private static void requireEmptyCluster(RetryingAdminClient admin, BackupSummary backup) {
    if (admin.raiseFloor(0).cluster() == backup.cluster()) {
      throw new IllegalArgumentException(
          "the backup was taken from this very cluster: restore it into a new one");
    }
    Optional<RestoreMarker> earlier = RestoreMarker.read(admin);
    if (earlier.isPresent()) {
      earlier.get().requireBegunWith(backup.checksum());
      return;
    }
    // A deleted object counts too: its next version would not start from the floor.
    for (CellKind kind : ClusterSnapshot.KINDS) {
      Iterator<String> names = admin.names(kind).iterator();
      if (names.hasNext()) {
        throw new IllegalArgumentException(
            "the cluster is not empty: " + Strings.quote(names.next()) + " has been written to");
      }
    }
  }

  private void writeAll(Source source, BackupSummary verified) throws IOException {
    writePass(source, verified, false);
    // The nodes would delete an object that was there before the lease to which it is bound.
    if (hasBoundObjects) {
      writePass(source, verified, true);
    }
  }

  private void writePass(Source source, BackupSummary verified, boolean boundObjects)
      throws IOException {
    Consumer<BackupEntry> each =
        entry -> {
          boolean bound = entry.state().lifetime().lease() != null;
          hasBoundObjects |= bound;
          if (bound == boundObjects) {
            write(entry);
          }
        };
    if (!BackupReader.read(source.rewind(), each).equals(verified)) {
      throw new BackupReader.InvalidBackupException("holds another backup");
    }
    awaitWrites(0);
  }

  private void write(BackupEntry entry) {
    // The nodes delete a segment that no root keeps, so a queue's root has to be there first.
    if (entry.isSegment() && !afterSegment) {
      awaitWrites(0);
    }
    afterSegment = entry.isSegment();
    String name = entry.name();
    byte[] bytes = entry.state().bytes();
    switch (entry.kind()) {
      case OBJECT ->
          start(entry, cluster -> cluster.invoke(name, new Overwrite(entry.state(), floor)));
      case REGISTER -> start(entry, cluster -> cluster.write(CellKind.REGISTER, name, bytes));
      case MEMORY -> start(entry, cluster -> cluster.write(CellKind.MEMORY, name, bytes));
      case CLASSIC -> writeClassicState(entry);
    }
  }

  private void writeClassicState(BackupEntry entry) {
    byte[] state = entry.state().bytes();
    Codec<byte[]> raw = Codec.of(entry.state().type(), bytes -> bytes, bytes -> bytes);
    try (ClassicHandle<byte[]> object =
        admin.client().classicObject(entry.name(), ClassicType.deletedState(), raw)) {
      admin.retrying(tries -> object.invoke(old -> Transition.to(state, true)));
    }
  }

  /**
   * Gives an object its saved state under a new version, above the floor. The old cluster may have
   * gone on from the saved version, and no version that it used may come again.
   */
  private record Overwrite(ObjectState saved, long floor) implements Command<Boolean> {
    @Override
    public Transition<ObjectState, Boolean> apply(ObjectState state, long next) {
      long version = Math.max(next, Math.max(floor, saved.version()) + 1);
      return Transition.to(saved.withVersion(version), true);
    }
  }

  private <R> void start(BackupEntry entry, Function<AdminClient, CompletableFuture<R>> call) {
    int bytes = BYTES_PER_WRITE + entry.state().bytes().length;
    awaitWrites(MAX_PENDING_BYTES - bytes);
    writes.add(new Write(admin.start(call), bytes));
    pendingBytes += bytes;
  }

  private void awaitWrites(int bytesLeft) {
    while (pendingBytes > bytesLeft) {
      Write oldest = writes.remove();
      var unused = oldest.pending().get();
      pendingBytes -= oldest.bytes();
    }
  }
}
