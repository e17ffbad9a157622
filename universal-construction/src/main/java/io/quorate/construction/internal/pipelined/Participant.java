package io.quorate.construction.internal.pipelined;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.cell.TicketGenerator;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.Operation;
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
  private final EventLoop loop;
  private final QuorumClient quorum;
  private final TicketGenerator tickets;
  private final Executor userCode;
  private final Map<String, CachedTicket> cachedTickets;
  private final Consumer<String> onContested;
  private final ClientMetrics meters;

  /** The objects that have open calls. */
  private final Map<String, ObjectQueue> queues = new HashMap<>();

  private final Deque<ObjectQueue> starting = new ArrayDeque<>();

  /**
   * Creates a participant.
   *
   * @param userCode runs the operations that may be slow
   * @param cachedTickets a cache that may drop any entry at any time
   * @param onContested hears of each object that somebody else updated between two of our updates
   */
  public Participant(
      EventLoop loop,
      QuorumClient quorum,
      TicketGenerator tickets,
      Executor userCode,
      Map<String, CachedTicket> cachedTickets,
      Consumer<String> onContested,
      ClientMetrics meters) {
    this.meters = meters;
    this.onContested = onContested;
    this.loop = loop;
    this.quorum = quorum;
    this.tickets = tickets;
    this.userCode = userCode;
    this.cachedTickets = cachedTickets;
  }

  /** Applies the operation to the named object at most once, and ends the call. */
  public <R extends @Nullable Object> void submit(
      String name, Operation<R> operation, PendingCall<R> call) {
    ObjectQueue queue = queues.get(name);
    if (queue == null) {
      queue = new ObjectQueue(this, name);
      queues.put(name, queue);
      startSoon(queue);
    }
    queue.add(new Invocation<>(call, operation));
  }

  /** Like the above, for a caller on the loop. After a cancellation it hears nothing. */
  public <R extends @Nullable Object> Cancellable submit(
      String name, Operation<R> operation, long timeoutNanos, Consumer<Outcome<R>> caller) {
    return PendingCall.within(loop, timeoutNanos, call -> submit(name, operation, call), caller);
  }

  /** Proposes the present state again under a new ticket, which every replica will take. */
  public Cancellable refresh(String name, long timeoutNanos, Runnable then) {
    cachedTickets.remove(name);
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
    cachedTickets.put(name, CachedTicket.handedOff(proposal, loop.nanoTime()));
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
  void startSoon(ObjectQueue queue) {
    if (starting.isEmpty()) {
      loop.execute(this::startQueues);
    }
    starting.add(queue);
  }

  private void startQueues() {
    for (ObjectQueue queue = starting.poll(); queue != null; queue = starting.poll()) {
      queue.startBatch();
    }
  }

  void removeQueue(String name) {
    queues.remove(name);
  }

  /**
   * Hands out a kept ticket once. Only a commit puts one back, so a lost or abandoned proposal is
   * never followed by another value under its stamp.
   */
  @Nullable CachedTicket takeCachedTicket(String name) {
    return cachedTickets.remove(name);
  }

  /** Keeps the ticket of our own commit, unless that leaves it to an heir. */
  void committed(String name, CachedTicket ticket) {
    if (ticket.base().heir() == 0) {
      cachedTickets.put(name, ticket);
    } else {
      cachedTickets.remove(name);
    }
  }

  void contested(String name) {
    onContested.accept(name);
  }

  ClientMetrics meters() {
    return meters;
  }

  EventLoop loop() {
    return loop;
  }

  QuorumClient quorum() {
    return quorum;
  }

  TicketGenerator tickets() {
    return tickets;
  }

  Executor userCode() {
    return userCode;
  }
}
