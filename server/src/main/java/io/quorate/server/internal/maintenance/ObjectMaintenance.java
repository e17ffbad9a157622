package io.quorate.server.internal.maintenance;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_REMOVED;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.maintenance.LeaseReaper;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.construction.internal.object.TransactionMarks;
import io.quorate.construction.internal.pipelined.ProposalCodec;
import io.quorate.construction.internal.type.ObjectTypes;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.NodeStatus;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.replica.ScanEntry;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Shows each object in the node's replica to whatever may have work to do on it: the {@link
 * TtlExpirer}, the {@link BoundObjectReaper}, the {@link TransactionReaper}, the {@link
 * TombstoneCollector}, and the maintenance that its {@link ObjectType} asks for. An object is shown
 * when it is stored, and again in every scan of the disk.
 *
 * <p>A stored proposal may be outdated, or never be committed. So it only says where to look, and
 * each change goes through a majority like any client's.
 */
public final class ObjectMaintenance {
  /** When the next scan starts if there was no room to keep track of an object. */
  private static final long RESCAN_NANOS = SECONDS.toNanos(10);

  private final EventLoop loop;
  private final NodeStatus status;
  private final StoreScanner scanner;
  private final TtlExpirer expirer;
  private final BoundObjectReaper bound;
  private final TransactionReaper transactions;
  private final TombstoneCollector collector;
  private final LeaseReaper leases;
  private final QueueReaper queues;
  private final BiConsumer<String, ObjectState> onMembersProposal;

  /** The replica that is being maintained. Null without a disk, and on a removed node. */
  private @Nullable Replica replica;

  public ObjectMaintenance(
      ClientContext context,
      NodeStatus status,
      MemberClocks clocks,
      long graceMicros,
      BiConsumer<String, ObjectState> onMembersProposal) {
    this.loop = context.loop();
    this.status = status;
    this.onMembersProposal = onMembersProposal;
    BackgroundCalls calls = context.backgroundCalls();
    this.scanner = new StoreScanner(loop, status, this::onScanned);
    MaintenanceDelays delays = new MaintenanceDelays(loop, status);
    this.expirer = new TtlExpirer(calls, delays, scanner::startBy);
    this.bound = new BoundObjectReaper(calls, delays, scanner::startBy);
    this.transactions = new TransactionReaper(calls, delays, scanner::startBy);
    this.collector = new TombstoneCollector(context, status, clocks, graceMicros, scanner::startBy);
    this.leases = new LeaseReaper(calls);
    this.queues = new QueueReaper(calls, leases);
  }

  public void onNodeChanged() {
    Replica present = status.node().getStanding() == STANDING_REMOVED ? null : status.replica();
    if (!Objects.equals(present, replica)) {
      stop();
      replica = present;
      if (present != null) {
        expirer.start();
        collector.start(present);
        scanner.startBy(loop.nanoTime());
      }
    }
  }

  public void stop() {
    replica = null;
    scanner.stop();
    expirer.stop();
    bound.stop();
    transactions.stop();
    collector.stop();
  }

  public void onStored(CellKey key, Cell cell) {
    if (replica == null) {
      return;
    }
    String name = key.name();
    if (key.kind() == CellKind.RACE && !cell.isEmpty()) {
      collector.onRaceStored(name);
    } else if (key.kind() == CellKind.PROPOSAL) {
      StateHeader header = StateHeader.of(cell);
      expirer.cancel(name);
      collector.onProposalStored(name, header);
      bound.onStored(name, cell);
      boolean marked = header != null && header.isMarked();
      transactions.onStored(name, marked ? ProposalCodec.marksOf(cell) : TransactionMarks.NONE);
      trackBinding(name, header);
      if (header != null) {
        dispatch(name, header, () -> cell);
      }
    }
  }

  private void onScanned(CellKind kind, ScanEntry cell) {
    StateHeader header = kind == CellKind.PROPOSAL ? StateHeader.of(cell.head()) : null;
    collector.onScanned(kind, cell, header);
    if (header != null) {
      CellKey key = new CellKey(kind, cell.name());
      if (header.isMarked() && replica != null) {
        transactions.onStored(cell.name(), ProposalCodec.marksOf(replica.peek(key)));
      }
      if (header.lifetime().lease() != null && replica != null) {
        // A page may be older than what has been stored since, and must not take its place.
        trackBinding(cell.name(), StateHeader.of(replica.peek(key)));
      }
      dispatch(cell.name(), header, () -> replica == null ? Cell.EMPTY : replica.peek(key));
    }
  }

  private void trackBinding(String name, @Nullable StateHeader header) {
    if (!bound.onObject(name, header == null ? null : header.lifetime().lease())) {
      scanner.startBy(loop.nanoTime() + RESCAN_NANOS);
    }
  }

  /** Most objects need no more than their header, so the whole proposal is read only on demand. */
  private void dispatch(String name, StateHeader header, Supplier<Cell> proposal) {
    expirer.schedule(name, header.lifetime().expiresAt());
    boolean deleted = header.type().isEmpty();
    if (deleted || ObjectTypes.named(header.type()).maintenance() != ObjectType.Maintenance.NONE) {
      ObjectState state = ProposalCodec.stateOf(proposal.get());
      if (state != null && !track(name, state)) {
        scanner.startBy(loop.nanoTime() + RESCAN_NANOS);
      }
    }
  }

  /** Returns false if there is no room to keep track of the object. */
  private boolean track(String name, ObjectState state) {
    return switch (ObjectTypes.of(state).maintenance()) {
      // A tombstone has no leases, so it ends the timing of those that the object had.
      case NONE, LEASES -> leases.observe(name, state);
      case QUEUE -> queues.onObject(name, state);
      case MEMBERSHIP -> {
        onMembersProposal.accept(name, state);
        yield true;
      }
    };
  }
}
