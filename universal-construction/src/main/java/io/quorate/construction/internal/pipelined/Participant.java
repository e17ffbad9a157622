package io.quorate.construction.internal.pipelined;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.cell.TicketGenerator;
import io.quorate.construction.internal.help.HelpAnswer;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.construction.internal.help.HelperLink;
import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.FifoCache;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.RemoteCommand;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * One client of the pipelined construction: an SDK instance, a gateway, or a node's helper. Nobody
 * registers it. In the terms of Paxos it is a proposer, for any number of objects.
 *
 * <p>The construction takes no lock and is obstruction-free: a participant that runs alone for two
 * round trips commits, wherever the others have stopped. Registers allow no wait-free consensus, so
 * participants that contend give their calls to one helper, which serves them in order of arrival.
 * Without a helper, progress rests on randomised back-off.
 *
 * <p>All methods belong to the loop.
 */
public final class Participant {
  private static final int CONTENTION_CACHE_BYTES = 8 << 20;

  /** Changes nothing, and so only has the state proposed again. No helper does it for us. */
  record Refresh() implements Command<Boolean> {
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

  private final BlockedCalls blockedCalls;

  /** It runs at the end of the loop's turn, so that calls which arrive together are combined. */
  private final CoalescedTask startBatches;

  /** See {@code ParticipantContext} for the parameters. */
  public Participant(
      EventLoop loop,
      QuorumClient quorum,
      TicketGenerator tickets,
      Executor userCode,
      Map<String, CachedTicket> cachedTickets,
      HelperLink helpers,
      ClientMetrics metrics) {
    this(loop, quorum, tickets, userCode, cachedTickets, helpers, null, metrics);
  }

  private Participant(
      EventLoop loop,
      QuorumClient quorum,
      TicketGenerator tickets,
      Executor userCode,
      Map<String, CachedTicket> cachedTickets,
      HelperLink helpers,
      @Nullable HelperHost host,
      ClientMetrics metrics) {
    Map<String, Contention> contention =
        new FifoCache<>(CONTENTION_CACHE_BYTES, (name, known) -> 512 + 2 * name.length());
    CallNumbers numbers = new CallNumbers(loop, tickets.participant());
    this.context =
        new ParticipantContext(
            loop,
            quorum,
            tickets,
            userCode,
            cachedTickets,
            contention,
            helpers,
            numbers,
            host,
            metrics);
    this.blockedCalls = new BlockedCalls(context, this);
    this.startBatches = new CoalescedTask(loop, this::startBatches);
  }

  /** Makes the participant of a helper, which gets its work from {@link #help} alone. */
  public static Participant ofHelper(
      EventLoop loop,
      QuorumClient quorum,
      TicketGenerator tickets,
      Map<String, CachedTicket> cachedTickets,
      HelperHost host,
      ClientMetrics metrics) {
    return new Participant(
        loop, quorum, tickets, loop, cachedTickets, HelperLink.NONE, host, metrics);
  }

  /** Applies the operation to the named object at most once, and ends the call. */
  public <R extends @Nullable Object> void submit(
      String name, Operation<R> operation, PendingCall<R> call) {
    context.loop().checkInLoop();
    enqueue(name, new Invocation<>(call, operation, call.deadline() - context.loop().nanoTime()));
  }

  /** Runs a call again that a transaction has blocked, unless it has ended meanwhile. */
  void resubmit(String name, Invocation<?> invocation) {
    if (!invocation.call().hasEnded()) {
      enqueue(name, invocation);
    }
  }

  private void enqueue(String name, Invocation<?> invocation) {
    ObjectQueue queue = queues.get(name);
    if (queue == null) {
      queue = new ObjectQueue(name);
      queues.put(name, queue);
      startSoon(queue);
    }
    queue.add(invocation);
  }

  /** Proposes the present state again under a new ticket, which every replica will accept. */
  public void refresh(String name, PendingCall<Boolean> call) {
    context.cachedTickets().remove(name);
    submit(name, new Refresh(), call);
  }

  /**
   * Serves another caller's request, after all that were passed in for its object before.
   *
   * @param request any but a {@link HelpRequest.Turn}, which is a read once its time has come
   * @param commands those of the request, decoded
   * @param expected the only state to which they may be applied, or null for any
   */
  public void help(
      HelpRequest request,
      List<RemoteCommand<?>> commands,
      @Nullable ObjectState expected,
      PendingCall<HelpAnswer> call) {
    submit(request.name(), new HelpedOperation(request, commands, expected, call), call);
  }

  /**
   * Enters the object's race, and proposes nothing. Other participants then leave the object alone
   * for their grace period, as they would for any entrant, unless this one proposes before that.
   */
  public void reserve(String name) {
    context.cachedTickets().remove(name);
    long lead = context.loop().wallMicros() + Proposer.HELPER_LEAD_MICROS;
    Ticket ticket = issue(Math.max(context.estimatedRound(name), lead));
    context.contentionOn(name).observeRound(ticket.round());
    Exchange enter = Exchange.of(name, new Step.Write(CellKind.RACE, Cell.race(ticket)));
    context.quorum().send(enter, replies -> {}, why -> {});
  }

  public long roundTripNanos() {
    return context.quorum().roundTripNanos();
  }

  /** About how long an update of this name takes, if it does not have to wait. */
  public long updateNanos(String name) {
    HelperLink.Endpoint helper = context.helpers().helperFor(name);
    return helper != null ? helper.roundTripNanos() : 2 * roundTripNanos();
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
      Batch batch = new Batch(context, queue, blockedCalls, () -> onBatchOver(queue));
      batch.admitWaiting();
      if (batch.isEmpty()) {
        onBatchOver(queue);
        continue;
      }
      HelperLink.Endpoint helper = batch.helper();
      if (helper != null && isBetterHelped(queue.name(), batch, helper)) {
        new Delegator(context, queue.name(), batch).start(helper);
      } else {
        new Proposer(context, queue.name(), batch).start();
      }
    }
  }

  /**
   * Updates of a shared object, and the steps of transactions, always go to the helper. Other calls
   * pay for its round trip to the replicas on top of their own, which is worth it only if that is
   * short. It never is for a turn, or for an update that has the ticket.
   */
  private boolean isBetterHelped(String name, Batch batch, HelperLink.Endpoint helper) {
    if (batch.isReadOnly()) {
      return helper.isNear();
    }
    Contention contention = context.contention().get(name);
    return (contention != null && contention.isShared())
        || batch.changesMarks()
        || (helper.isNear() && !batch.needsTurn() && context.cachedTickets().get(name) == null);
  }

  private void onBatchOver(ObjectQueue queue) {
    if (queue.isEmpty()) {
      Invariant.check(queues.remove(queue.name(), queue), "an object has one queue of calls");
    } else {
      startSoon(queue);
    }
  }
}
