package io.quorate.construction.internal.pipelined;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.cell.Quorum;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.cell.Tickets;
import io.quorate.construction.internal.types.Operation;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One client of the pipelined construction: an SDK instance or a gateway. Nobody registers it.
 *
 * <p>The construction takes no lock and is obstruction-free: a participant that runs alone for two
 * round trips commits, whatever state the others stopped in. Registers allow no wait-free
 * consensus, so under contention it is randomised back-off that makes it live and fair.
 *
 * <p>All methods belong to the loop.
 */
public final class Participant {
  private final Loop loop;
  private final Quorum quorum;
  private final Tickets tickets;
  private final Executor userCode;
  private final Map<String, KeptTicket> kept;
  private final Consumer<String> onContested;
  private final Meters meters;

  /** The objects that have open calls. */
  private final Map<String, Lane> lanes = new HashMap<>();

  private final Deque<Lane> starting = new ArrayDeque<>();

  /**
   * Creates a participant.
   *
   * @param userCode runs the operations that may be slow
   * @param kept a cache that may drop any entry at any time
   * @param onContested hears of each object that somebody else updated between two of our updates
   */
  public Participant(
      Loop loop,
      Quorum quorum,
      Tickets tickets,
      Executor userCode,
      Map<String, KeptTicket> kept,
      Consumer<String> onContested,
      Meters meters) {
    this.meters = meters;
    this.onContested = onContested;
    this.loop = loop;
    this.quorum = quorum;
    this.tickets = tickets;
    this.userCode = userCode;
    this.kept = kept;
  }

  /** Applies the operation to the named object at most once, and ends the call. */
  public <R extends @Nullable Object> void submit(
      String name, Operation<R> operation, Call<R> call) {
    Lane lane = lanes.get(name);
    if (lane == null) {
      lane = new Lane(this, name);
      lanes.put(name, lane);
      startSoon(lane);
    }
    lane.add(new Invocation<>(call, operation));
  }

  /** Like the above, for a caller on the loop. After a cancellation it hears nothing. */
  public <R extends @Nullable Object> Cancellable submit(
      String name, Operation<R> operation, long timeoutNanos, Consumer<Outcome<R>> caller) {
    return Call.within(loop, timeoutNanos, call -> submit(name, operation, call), caller);
  }

  /** Proposes the present state again under a new ticket, which every replica will take. */
  public Cancellable refresh(String name, long timeoutNanos, Runnable then) {
    kept.remove(name);
    Operation<Boolean> noChange = (state, version) -> Transition.to(state, true);
    return submit(name, noChange, timeoutNanos, outcome -> then.run());
  }

  /**
   * Takes over the ticket of a proposal, if that names this heir. Two values must never share a
   * stamp, so nobody else may go by that name, and no proposal may be shown twice.
   *
   * @return whether the next lap is ours, as the heir or as the author
   */
  public boolean inherit(String name, Cell cell, long heir) {
    Proposal proposal = Proposal.of(cell);
    if (proposal == null || proposal.heir() != heir) {
      return proposal != null
          && proposal.heir() == 0
          && proposal.receipts().endWith(tickets.participant());
    }
    kept.put(name, KeptTicket.ofBequest(proposal, loop.nanoTime()));
    return true;
  }

  public long roundTripNanos() {
    return quorum.roundTripNanos();
  }

  /** A ticket for a protocol that chooses its own round. */
  public Ticket issue(long round) {
    return tickets.issue(round);
  }

  /** Starts after the tasks that are queued now, so that calls which arrive together combine. */
  void startSoon(Lane lane) {
    if (starting.isEmpty()) {
      loop.execute(this::startLanes);
    }
    starting.add(lane);
  }

  private void startLanes() {
    for (Lane lane = starting.poll(); lane != null; lane = starting.poll()) {
      lane.startBatch();
    }
  }

  void retire(String name) {
    lanes.remove(name);
  }

  /**
   * Hands out a kept ticket once. Only a commit puts one back, so a lost or abandoned proposal is
   * never followed by another value under its stamp.
   */
  @Nullable KeptTicket takeKept(String name) {
    return kept.remove(name);
  }

  /** Keeps the ticket of our own commit, unless that leaves it to an heir. */
  void committed(String name, KeptTicket ticket) {
    if (ticket.base().heir() == 0) {
      kept.put(name, ticket);
    } else {
      kept.remove(name);
    }
  }

  void contested(String name) {
    onContested.accept(name);
  }

  Meters meters() {
    return meters;
  }

  Loop loop() {
    return loop;
  }

  Quorum quorum() {
    return quorum;
  }

  Tickets tickets() {
    return tickets;
  }

  Executor userCode() {
    return userCode;
  }
}
