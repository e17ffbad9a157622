package io.quorate.construction.internal.pipelined;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.cell.TicketGenerator;
import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One client of the pipelined construction: an SDK instance or a gateway. Nobody registers it. In
 * the terms of Paxos it is a proposer, for any number of objects.
 *
 * <p>The construction takes no lock and is obstruction-free: a participant that runs alone for two
 * round trips commits, wherever the others have stopped. Registers allow no wait-free consensus, so
 * under contention progress rests on randomised back-off.
 *
 * <p>All methods belong to the loop.
 */
public final class Participant {
  private record NoChange() implements Command<Boolean> {
    @Override
    public Transition<ObjectState, Boolean> apply(ObjectState state, long version) {
      return Transition.to(state, true);
    }
  }

  private final ParticipantContext context;

  /**
   * The objects that have open calls. Invariant: each queue is either in {@link #starting}, or has
   * exactly one batch under way. Two batches on one object would overtake each other's tickets.
   */
  private final Map<String, ObjectQueue> queues = new HashMap<>();

  private final Deque<ObjectQueue> starting = new ArrayDeque<>();

  /** It runs at the end of the loop's turn, so that calls which arrive together are combined. */
  private final CoalescedTask startBatches;

  /** See {@code ParticipantContext} for the parameters. */
  public Participant(
      EventLoop loop,
      QuorumClient quorum,
      TicketGenerator tickets,
      Executor userCode,
      Map<String, CachedTicket> cachedTickets,
      Consumer<String> onContested,
      ClientMetrics metrics) {
    this.context =
        new ParticipantContext(
            loop, quorum, tickets, userCode, cachedTickets, onContested, metrics);
    this.startBatches = new CoalescedTask(loop, this::startBatches);
  }

  /** Applies the operation to the named object at most once, and ends the call. */
  public <R extends @Nullable Object> void submit(
      String name, Operation<R> operation, PendingCall<R> call) {
    context.loop().checkInLoop();
    ObjectQueue queue = queues.get(name);
    if (queue == null) {
      queue = new ObjectQueue(name);
      queues.put(name, queue);
      startSoon(queue);
    }
    queue.add(new Invocation<>(call, operation));
  }

  /** Proposes the present state again under a new ticket, which every replica will accept. */
  public void refresh(String name, PendingCall<Boolean> call) {
    context.cachedTickets().remove(name);
    submit(name, new NoChange(), call);
  }

  /**
   * Takes over the ticket of a proposal, if that names this heir. Two values must never share a
   * stamp, so no other client may have this heir's id, and no proposal may be passed in twice.
   *
   * @return whether the next lap is ours, as the heir or as the proposal's author
   */
  public boolean inherit(String name, Cell cell, long heir) {
    Proposal proposal = Proposal.of(cell);
    if (proposal == null || proposal.heir() != heir) {
      return proposal != null
          && proposal.heir() == 0
          && proposal.receipts().endWith(context.tickets().participant());
    }
    context.cachedTickets().put(name, CachedTicket.handedOff(proposal, context.loop().nanoTime()));
    return true;
  }

  public long roundTripNanos() {
    return context.quorum().roundTripNanos();
  }

  /** A ticket for a protocol that chooses its own round. */
  public Ticket issue(long round) {
    return context.tickets().issue(round);
  }

  private void startSoon(ObjectQueue queue) {
    starting.add(queue);
    startBatches.request();
  }

  private void startBatches() {
    while (!starting.isEmpty()) {
      ObjectQueue queue = starting.remove();
      Batch batch = new Batch(context, queue, () -> onBatchOver(queue));
      batch.admitWaiting();
      if (batch.isEmpty()) {
        onBatchOver(queue);
      } else {
        new Proposer(context, queue.name(), batch).start();
      }
    }
  }

  private void onBatchOver(ObjectQueue queue) {
    if (queue.isEmpty()) {
      Invariant.check(queues.remove(queue.name(), queue), "an object has one queue of calls");
    } else {
      startSoon(queue);
    }
  }
}
