package io.quorate.server.internal.steward;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_REMOVED;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.Protocols;
import io.quorate.client.internal.quorum.Audience;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.pipelined.Proposals;
import io.quorate.construction.internal.types.Header;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.State;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.Glimpse;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.replica.Switchboard;
import java.nio.ByteBuffer;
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
final class Steward {
  private static final long EXPIRY_TURN_MICROS = 250_000;
  private static final long RETRY_MICROS = 1_000_000;
  private static final long CALL_NANOS = SECONDS.toNanos(5);
  private static final long NO_ROOM_NANOS = SECONDS.toNanos(10);
  private static final Operation<Long> EXPIRY = Operation.reading(State::expiresAt);

  private final Protocols protocols;
  private final Loop loop;
  private final Switchboard switchboard;
  private final List<Duty> duties;
  private final MemberClocks clocks;
  private final long graceMicros;
  private final Survey survey;
  private final Agenda expiries;
  private final Agenda sweeps;
  private final Set<String> sweeping = new HashSet<>();
  private @Nullable Replica replica;

  Steward(
      Protocols protocols,
      Switchboard switchboard,
      List<Duty> duties,
      MemberClocks clocks,
      long graceMicros) {
    this.protocols = protocols;
    this.loop = protocols.loop();
    this.switchboard = switchboard;
    this.duties = duties;
    this.clocks = clocks;
    this.graceMicros = graceMicros;
    this.survey = new Survey(loop, switchboard, this::surveyed);
    this.expiries = new Agenda(loop, this::expire, survey::startBy);
    this.sweeps = new Agenda(loop, this::sweep, survey::startBy);
  }

  void onNodeChanged() {
    Replica present =
        switchboard.node().getStanding() == STANDING_REMOVED ? null : switchboard.replica();
    if (!Objects.equals(present, replica)) {
      stop();
      replica = present;
      if (present != null) {
        survey.startBy(loop.nanoTime());
      }
    }
  }

  void stop() {
    replica = null;
    survey.stop();
    expiries.clear();
    sweeps.clear();
  }

  void onStored(CellKey key, Cell cell) {
    String name = key.name();
    if (replica == null) {
      return;
    }
    if (key.kind() == CellKind.RACE && !cell.isEmpty() && proposalOf(name).isEmpty()) {
      sweepIn(name, Math.max(graceMicros, RETRY_MICROS)); // Its entrant may never propose.
    } else if (key.kind() == CellKind.PROPOSAL) {
      expiries.remove(name);
      sweeps.remove(name);
      Header header = cell.isEmpty() ? null : headerOf(cell);
      if (header != null) {
        if (header.isForgettable()) {
          sweepIn(name, Math.max(graceMicros, untilOld(header.version())));
        }
        attend(name, header, () -> cell);
      }
    }
  }

  private void surveyed(CellKind kind, Glimpse cell) {
    String name = cell.name();
    Header header = kind == CellKind.PROPOSAL ? headerOf(cell.head()) : null;
    boolean litter =
        kind == CellKind.RACE
            ? proposalOf(name).isEmpty()
            : header != null && header.isForgettable();
    if (litter && !sweeps.has(name)) {
      long version = header == null ? 0 : header.version();
      sweepIn(name, Math.max(0, untilOld(Math.max(version, cell.head().ticket().round()))));
    }
    if (header != null) {
      attend(name, header, () -> proposalOf(name));
    }
  }

  private void attend(String name, Header header, Supplier<Cell> whole) {
    expireAt(name, header.expiresAt());
    for (Duty duty : duties) {
      State state = duty.covers(header.type()) ? Proposals.stateOf(whole.get()) : null;
      if (state != null && duty.covers(state.type()) && !duty.saw(name, state)) {
        survey.startBy(loop.nanoTime() + NO_ROOM_NANOS);
      }
    }
  }

  private void expireAt(String name, long time) {
    if (time != 0 && replica != null) {
      expiries.put(name, Math.max(0, until(time)) + turnFor(name) * EXPIRY_TURN_MICROS);
    }
  }

  /** Any read commits the expiry that it finds. */
  private void expire(String name, Runnable then) {
    protocols
        .participant()
        .submit(
            name,
            EXPIRY,
            CALL_NANOS,
            outcome -> {
              if (!expiries.has(name) && !(outcome instanceof Outcome.Threw<Long>)) {
                expireAt(
                    name,
                    outcome instanceof Outcome.Done<Long> done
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
    int before = turnFor(name);
    sweeps.put(name, micros + before * turn + loop.random().nextLong(before * turn / 4 + 1));
  }

  private void sweep(String name, Runnable then) {
    Runnable ended =
        () -> {
          sweeping.remove(name);
          if (replica != null && !sweeps.has(name) && isLitter(name)) {
            sweepIn(name, graceMicros);
          }
          then.run();
        };
    Configuration present = switchboard.node().getConfiguration();
    OptionalLong now = clocks.earliestMicros();
    if (present.getNextCount() == 0
        && now.isPresent()
        && protocols.replicas().seemsReachable(new Audience.Everybody(present.getEpoch()))
        && sweeping.add(name)) {
      new Sweep(protocols, present.getEpoch(), name, now.getAsLong(), graceMicros, ended).start();
    } else {
      sweepIn(name, graceMicros);
      then.run();
    }
  }

  private boolean isLitter(String name) {
    Cell proposal = proposalOf(name);
    if (proposal.isEmpty()) {
      return !peek(CellKind.RACE, name).isEmpty();
    }
    Header header = headerOf(proposal);
    return header != null && header.isForgettable();
  }

  /** How many members' turns come before ours. */
  private int turnFor(String name) {
    NodeInfo self = switchboard.node();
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

  private static @Nullable Header headerOf(Cell proposal) {
    return Header.read(ByteBuffer.wrap(proposal.value()));
  }
}
