package io.quorate.server.internal.maintenance;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_REMOVED;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.AckPolicy;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.construction.internal.pipelined.ProposalCodec;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.replica.ScanEntry;
import io.quorate.server.internal.session.ReplicaServer;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Attends to the objects that no client may come back to: it clears those that have expired, has
 * the deleted ones forgotten, and shows others to their duties. Every node does so for all objects,
 * but each waits the longer, the further back its turn for the name is.
 */
public final class ObjectMaintenance {
  private static final long EXPIRY_TURN_MICROS = 250_000;
  private static final long RETRY_MICROS = 1_000_000;
  private static final long CALL_NANOS = SECONDS.toNanos(5);
  private static final long NO_ROOM_NANOS = SECONDS.toNanos(10);
  private static final Operation<Long> EXPIRY = Command.READ_STATE.map(ObjectState::expiresAt);

  private final ClientContext context;
  private final EventLoop loop;
  private final ReplicaServer replicaServer;
  private final List<TypeMaintenance> duties;
  private final MemberClocks clocks;
  private final long graceMicros;
  private final StoreScanner scanner;
  private final BoundedDelayQueue expiries;
  private final BoundedDelayQueue sweeps;
  private final Set<String> sweeping = new HashSet<>();
  private @Nullable Replica replica;

  public ObjectMaintenance(
      ClientContext context,
      ReplicaServer replicaServer,
      List<TypeMaintenance> duties,
      MemberClocks clocks,
      long graceMicros) {
    this.context = context;
    this.loop = context.loop();
    this.replicaServer = replicaServer;
    this.duties = duties;
    this.clocks = clocks;
    this.graceMicros = graceMicros;
    this.scanner = new StoreScanner(loop, replicaServer, this::onScanned);
    this.expiries = new BoundedDelayQueue(loop, this::expire, scanner::startBy);
    this.sweeps = new BoundedDelayQueue(loop, this::sweep, scanner::startBy);
  }

  public void onNodeChanged() {
    Replica present =
        replicaServer.node().getStanding() == STANDING_REMOVED ? null : replicaServer.replica();
    if (!Objects.equals(present, replica)) {
      stop();
      replica = present;
      if (present != null) {
        scanner.startBy(loop.nanoTime());
      }
    }
  }

  public void stop() {
    replica = null;
    scanner.stop();
    expiries.clear();
    sweeps.clear();
  }

  public void onStored(CellKey key, Cell cell) {
    String name = key.name();
    if (replica == null) {
      return;
    }
    if (key.kind() == CellKind.RACE && !cell.isEmpty() && proposalOf(name).isEmpty()) {
      sweepIn(name, Math.max(graceMicros, RETRY_MICROS)); // Its entrant may never propose.
    } else if (key.kind() == CellKind.PROPOSAL) {
      expiries.remove(name);
      sweeps.remove(name);
      StateHeader header = cell.isEmpty() ? null : headerOf(cell);
      if (header != null) {
        if (header.isCollectableTombstone()) {
          sweepIn(name, Math.max(graceMicros, untilOld(header.version())));
        }
        attend(name, header, () -> cell);
      }
    }
  }

  private void onScanned(CellKind kind, ScanEntry cell) {
    String name = cell.name();
    StateHeader header = kind == CellKind.PROPOSAL ? headerOf(cell.head()) : null;
    boolean garbage =
        kind == CellKind.RACE
            ? proposalOf(name).isEmpty()
            : header != null && header.isCollectableTombstone();
    if (garbage && !sweeps.contains(name)) {
      long version = header == null ? 0 : header.version();
      sweepIn(name, Math.max(0, untilOld(Math.max(version, cell.head().ticket().round()))));
    }
    if (header != null) {
      attend(name, header, () -> proposalOf(name));
    }
  }

  private void attend(String name, StateHeader header, Supplier<Cell> whole) {
    expireAt(name, header.expiresAt());
    for (TypeMaintenance duty : duties) {
      ObjectState state = duty.handles(header.type()) ? ProposalCodec.stateOf(whole.get()) : null;
      if (state != null && duty.handles(state.type()) && !duty.onObject(name, state)) {
        scanner.startBy(loop.nanoTime() + NO_ROOM_NANOS);
      }
    }
  }

  private void expireAt(String name, long time) {
    if (time != 0 && replica != null) {
      expiries.put(name, Math.max(0, until(time)) + rankFor(name) * EXPIRY_TURN_MICROS);
    }
  }

  /** Any read commits the expiry that it finds. */
  private void expire(String name, Runnable then) {
    context
        .participant()
        .submit(
            name,
            EXPIRY,
            CALL_NANOS,
            outcome -> {
              if (!expiries.contains(name) && !(outcome instanceof Outcome.Thrown<Long>)) {
                expireAt(
                    name,
                    outcome instanceof Outcome.Success<Long> done
                        ? done.result()
                        : loop.wallMicros() + RETRY_MICROS);
              }
              then.run();
            });
  }

  private void sweepIn(String name, long micros) {
    // Two sweeps of one name overtake each other, so turns are long beside a sweep, and not in
    // step.
    long turn = Math.max(graceMicros / 2, RETRY_MICROS);
    int before = rankFor(name);
    sweeps.put(name, micros + before * turn + loop.random().nextLong(before * turn / 4 + 1));
  }

  private void sweep(String name, Runnable then) {
    Runnable ended =
        () -> {
          sweeping.remove(name);
          if (replica != null && !sweeps.contains(name) && isGarbage(name)) {
            sweepIn(name, graceMicros);
          }
          then.run();
        };
    Configuration present = replicaServer.node().getConfiguration();
    OptionalLong now = clocks.earliestMicros();
    if (present.getNextCount() == 0
        && now.isPresent()
        && context.replicas().seemsReachable(new AckPolicy.All(present.getEpoch()))
        && sweeping.add(name)) {
      new TombstonePurge(context, present.getEpoch(), name, now.getAsLong(), graceMicros, ended)
          .start();
    } else {
      sweepIn(name, graceMicros);
      then.run();
    }
  }

  private boolean isGarbage(String name) {
    Cell proposal = proposalOf(name);
    if (proposal.isEmpty()) {
      return !peek(CellKind.RACE, name).isEmpty();
    }
    StateHeader header = headerOf(proposal);
    return header != null && header.isCollectableTombstone();
  }

  /** How many members' turns come before ours. */
  private int rankFor(String name) {
    NodeInfo self = replicaServer.node();
    List<Member> members = self.getConfiguration().getMembersList();
    int place = 0;
    while (place < members.size() && !members.get(place).getId().equals(self.getId())) {
      place++;
    }
    return Math.floorMod(place + (long) name.hashCode(), members.size());
  }

  private long untilOld(long time) {
    return until(time) + graceMicros;
  }

  /** A client may have written any number, and no sum with it must overflow. */
  private long until(long time) {
    return Math.max(0, Math.min(time, Ticket.MAX_ROUND)) - loop.wallMicros();
  }

  private Cell proposalOf(String name) {
    return peek(CellKind.PROPOSAL, name);
  }

  private Cell peek(CellKind kind, String name) {
    return replica == null ? Cell.EMPTY : replica.peek(new CellKey(kind, name));
  }

  private static @Nullable StateHeader headerOf(Cell proposal) {
    return StateHeader.of(proposal);
  }
}
