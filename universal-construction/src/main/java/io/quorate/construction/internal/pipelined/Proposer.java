package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.QuorumReply;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.help.HelperLink;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.StateHeader;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes one batch through the construction, directly on the replicas. In the terms of Paxos, a
 * ticket is a ballot, entering is phase 1, and proposing is phase 2. As in Multi-Paxos, a
 * participant that has committed keeps its ticket, and its next update skips phase 1.
 *
 * <p>Every exchange writes one cell and then reads the other. Two majorities share a replica, and
 * that replica keeps the order. So of a proposal and a higher ticket, either the proposer sees the
 * ticket and knows that it lost, or the ticket's holder sees the proposal and builds on it.
 *
 * <p>A proposal is <em>committed</em> once a majority has held it while their races were no higher
 * than its ticket. Every later base descends from it. The calls in it are linearized, in order,
 * when it or a proposal that adopted it is first committed.
 *
 * <p>A batch that meets a live rival goes to a {@link Delegator}, or backs off if there is no
 * helper.
 */
final class Proposer {
  /**
   * A helper that has been overtaken enters this far ahead of its clock. Newcomers enter at their
   * clocks, so for this long they lose without disturbing it, and then come to it for help.
   */
  static final long HELPER_LEAD_MICROS = 2_000_000;

  /** A rival that entered longer ago than this has had time to propose. */
  private static final long RECENT_MICROS = 1_000_000;

  private static final Step READ_RACE = new Step.Read(CellKind.RACE);
  private static final Step READ_PROPOSAL = new Step.Read(CellKind.PROPOSAL);
  private static final String UNREADABLE =
      "the object is stored in a format that this client cannot read";

  private final ParticipantContext context;
  private final String name;
  private final Batch batch;
  private final EventLoop loop;
  private final QuorumClient quorum;
  private final ContentionBackoff backoff;

  /** The ticket that this participant had for the object when the batch began. */
  private @Nullable CachedTicket cached;

  /** The highest ticket that was seen above one of ours, or above the top proposal. */
  private Ticket rival = Ticket.ZERO;

  private boolean contested;
  private int roundTrips;

  Proposer(ParticipantContext context, String name, Batch batch) {
    this.context = context;
    this.name = name;
    this.batch = batch;
    this.loop = context.loop();
    this.quorum = context.quorum();
    this.backoff = new ContentionBackoff(loop, quorum);
  }

  void start() {
    // A stale ticket would cost a read a second round trip. A helper's are seldom stale, and with
    // one it need not fetch the state.
    if (batch.isReadOnly() && batch.unresolved().isEmpty() && !context.isHelper()) {
      read();
      return;
    }
    CachedTicket ticket = context.cachedTickets().remove(name);
    cached = ticket;
    if (ticket != null && isWorthUsing(ticket)) {
      contested = ticket.isContested();
      Proposal base = ticket.base();
      batch.evaluate(
          base, base.stamp().ticket().round(), result -> proposeWithCachedTicket(ticket, result));
    } else if (batch.mayChangeNothing() || hasCollided()) {
      read();
    } else {
      enter();
    }
  }

  // Reading, which an update does too if it wants to leave the ticket where it is.

  private void read() {
    // The race is read last, so that it covers the time at which the proposal was read.
    send(this::onReadReply, READ_PROPOSAL, READ_RACE);
  }

  private void onReadReply(QuorumReply replies) {
    Cell top = replies.highest(0);
    if (top.isEmpty() && batch.mayChangeNothing()) {
      answerFrom(top, replies);
    } else if (isOvertaken(top.ticket(), replies.highest(1))) {
      awaitEntrant();
    } else if (!batch.mayChangeNothing()) {
      enter();
    } else if (replies.agreeOn(0)) {
      answerFrom(top, replies);
    } else {
      writeBack(top);
    }
  }

  private void writeBack(Cell top) {
    Consumer<QuorumReply> written =
        replies -> {
          if (isOvertaken(top.ticket(), replies.highest(0))) {
            awaitEntrant();
          } else {
            answerFrom(top, replies);
          }
        };
    send(written, new Step.Write(CellKind.PROPOSAL, top), READ_RACE);
  }

  /**
   * Somebody has entered above the top proposal, which thus may never be committed. Usually that
   * entrant is about to propose, and entering above it would undo its work.
   */
  private void awaitEntrant() {
    int doublings = context.contentionOn(name).graceDoublings();
    long nanos =
        hasRival()
            ? backoff.waitForEntrant(
                rival, doublings, batch.mayChangeNothing(), batch.shortestTimeoutNanos())
            : 0;
    if (nanos > 0) {
      retryAfter(nanos);
    } else {
      enter();
    }
  }

  private void answerFrom(Cell committed, QuorumReply replies) {
    Proposal proposal = decode(committed, replies);
    if (proposal != null) {
      batch.evaluate(proposal, 0, this::answerUnlessChanged);
    }
  }

  /**
   * An expiry is a change too. It is committed before it is shown, as other clocks may be behind.
   */
  private void answerUnlessChanged(BatchResult result) {
    if (result.changesState()) {
      enter();
    } else {
      complete(result);
    }
  }

  // Updating.

  /**
   * A stale ticket wastes a round trip, so an object that others keep taking is entered anew. So is
   * one without a majority in reach: entering changes nothing, and if that times out, the caller
   * can be told that the call was not applied.
   */
  private boolean isWorthUsing(CachedTicket ticket) {
    return (!ticket.isContested() || isFresh(ticket))
        && quorum.seemsReachable()
        && batch.unresolved().isEmpty()
        && ticket.base().stamp().ticket().round() > batch.afterRound();
  }

  private void proposeWithCachedTicket(CachedTicket ticket, BatchResult result) {
    Proposal base = ticket.base();
    boolean fresh = isFresh(ticket);
    if (result.changesState()) {
      attempt(base.stamp().ticket(), base, result, () -> onCachedTicketLost(base, fresh));
    } else {
      // The base is committed already, and it is current unless somebody has entered since.
      Runnable lost = batch.mayChangeNothing() ? this::read : () -> onCachedTicketLost(base, fresh);
      send(replies -> onProposeReply(base, result, replies, lost), READ_RACE);
    }
  }

  private void enter() {
    long above = Math.max(batch.afterRound(), batch.unresolved().lastRound());
    if (cached != null) {
      above = Math.max(above, cached.base().stamp().ticket().round());
    }
    // The clock makes the round likely to be above those that we have not seen, too.
    long lead = context.isHelper() && hasCollided() ? HELPER_LEAD_MICROS : 0;
    long round =
        Math.max(
            Math.max(above, rival.round()) + 1,
            Math.max(context.estimatedRound(name), loop.wallMicros() + lead));
    if (round > Ticket.MAX_ROUND) {
      batch.failPermanently("a faulty client has used up the object's rounds");
      return;
    }
    backoff.onEntering();
    Ticket ticket = context.tickets().issue(round);
    Step raise = new Step.Write(CellKind.RACE, Cell.race(ticket));
    send(replies -> onEnterReply(ticket, replies), raise, READ_PROPOSAL, READ_RACE);
  }

  private void onEnterReply(Ticket ticket, QuorumReply replies) {
    if (isOvertaken(ticket, replies.highest(1))) {
      context.metrics().onRoundLost();
      onCollision();
      return;
    }
    Proposal base = decode(replies.highest(0), replies);
    if (base == null) {
      return;
    }
    noteRivals(base);
    BatchResult applied = batch.unresolved().appliedIn(base);
    if (applied != null) {
      // The base descends from one of our attempts, so the calls must not run again. But the base
      // may itself be uncommitted, and only a commit on top of it makes their results final.
      propose(base.repeated(ticket), applied, this::onCollision);
      return;
    }
    batch.abortIfTrimmed(base.receipts());
    if (batch.isOver()) {
      return;
    }
    batch.admitWaiting();
    if (batch.afterRound() >= ticket.round()) {
      enter();
    } else {
      batch.evaluate(
          base, ticket.round(), result -> attempt(ticket, base, result, this::onCollision));
    }
  }

  /**
   * Proposes even if nothing changes, because only a commit keeps a rival from adopting an earlier
   * attempt of this batch later on.
   */
  private void attempt(Ticket ticket, Proposal base, BatchResult result, Runnable lost) {
    Invariant.check(!result.isOutdated(), "a call that has ended is in no new proposal");
    if (!result.changesState()) {
      propose(base.repeated(ticket), result, lost);
      return;
    }
    if (!result.movesVersion()) {
      result.markSent();
      propose(base.marked(ticket, result.after()), result, lost);
      return;
    }
    Receipts receipts = base.receipts();
    Ticket receiptTicket = context.tickets().issueForReceipt(receipts.dateFor(loop.wallMicros()));
    HelperHost host = context.host();
    if (host != null) {
      receipts =
          receipts.withHelped(
              result.helped(), r -> host.isSettled(name, r.participant(), r.serial()));
    }
    Proposal proposal = base.next(ticket, result.after(), receipts, receiptTicket);
    batch
        .unresolved()
        .add(new Attempt.Direct(ticket.round(), proposal.receipts().latest(), result));
    result.markSent();
    propose(proposal, result, lost);
  }

  private void propose(Proposal proposal, BatchResult result, Runnable lost) {
    Cell cell = proposal.toCell();
    // Only a base that a faulty client wrote can make such a cell. A replica would answer it by
    // ending the stream, which serves other names too.
    int limit =
        proposal.state().marks().isEmpty() ? Limits.MAX_CELL_BYTES : Limits.MAX_MARKED_CELL_BYTES;
    if (cell.stamp().lap() < 0 || cell.value().length > limit) {
      batch.failPermanently("a faulty client has left no room for a change");
      return;
    }
    Step write = new Step.Write(CellKind.PROPOSAL, cell);
    send(replies -> onProposeReply(proposal, result, replies, lost), write, READ_RACE);
  }

  private void onProposeReply(
      Proposal proposal, BatchResult result, QuorumReply replies, Runnable lost) {
    if (isOvertaken(proposal.stamp().ticket(), replies.highest(0))) {
      context.metrics().onRoundLost();
      lost.run();
    } else {
      context.cachedTickets().put(name, new CachedTicket(proposal, loop.nanoTime(), contested));
      complete(result);
    }
  }

  private void complete(BatchResult result) {
    ClientMetrics.Kind kind =
        batch.isReadOnly() ? ClientMetrics.Kind.READ : ClientMetrics.Kind.UPDATE;
    context.metrics().onBatchCompleted(kind, result.calls().size(), roundTrips);
    HelperHost host = context.host();
    if (host == null) {
      context.metrics().onCallsRouted(result.calls().size(), false);
    } else if (result.movesVersion()) {
      host.onCommitted(name, result.after());
    }
    batch.complete(result);
  }

  // Losing.

  private boolean isOvertaken(Ticket ticket, Cell race) {
    boolean overtaken = race.ticket().isAbove(ticket);
    if (overtaken) {
      rival = race.ticket().isAbove(rival) ? race.ticket() : rival;
      context.contentionOn(name).observeRound(rival.round());
    }
    return overtaken;
  }

  /** Learns from the base of a new ticket what the others have done meanwhile. */
  private void noteRivals(Proposal base) {
    contested = cached != null && !base.stamp().equals(cached.base().stamp());
    if (rival.isAbove(base.stamp().ticket()) && hasRival()) {
      context.contentionOn(name).onOvertook(rival);
    } else if (contested) {
      context.contentionOn(name).onRival();
    }
  }

  private void onCachedTicketLost(Proposal last, boolean fresh) {
    boolean recent = loop.wallMicros() - rival.round() < RECENT_MICROS;
    if (fresh && batch.yieldsToRivals() && batch.helper() == null) {
      context.contentionOn(name).onCollision();
      retryAfter(backoff.waitAfterRun(last.receipts().rivals(), batch.shortestTimeoutNanos()));
    } else if (fresh || hasCollided() || (recent && batch.helper() != null)) {
      onCollision();
    } else {
      enter(); // Most likely somebody else merely updated the object while we were idle.
    }
  }

  private void onCollision() {
    context.contentionOn(name).onCollision();
    if (!delegate()) {
      retryAfter(backoff.waitAfterCollision(batch.shortestTimeoutNanos()));
    }
  }

  private void retryAfter(long nanos) {
    batch.backOff(
        nanos,
        () -> {
          batch.admitWaiting();
          if (batch.isReadOnly() || !delegate()) {
            read();
          }
        });
  }

  /** Passes the batch to the helper, and returns false if there is none. */
  private boolean delegate() {
    HelperLink.Endpoint helper = batch.helper();
    if (helper != null) {
      new Delegator(context, name, batch).start(helper);
    }
    return helper != null;
  }

  /** A replica's floor shows as a ticket of participant 0. */
  private boolean hasRival() {
    return rival.participant() != context.tickets().participant() && rival.participant() != 0;
  }

  private boolean hasCollided() {
    Contention contention = context.contention().get(name);
    return contention != null && contention.hasCollided();
  }

  private boolean isFresh(CachedTicket ticket) {
    return ticket.isFresh(loop.nanoTime(), quorum.roundTripNanos());
  }

  /**
   * A client without the right to write can neither write back nor enter, so a node reads for it.
   */
  private void onRefused(String why) {
    batch.abortDenied(operation -> !operation.isReadOnly(), why);
    if (!batch.isOver()) {
      Consumer<String> denied = again -> batch.abortDenied(operation -> true, again);
      roundTrips++;
      batch.await(quorum.readThrough(CellKind.PROPOSAL, name, this::onReadThrough, denied));
    }
  }

  private void onReadThrough(Cell cell) {
    ObjectState state = StateHeader.stateIn(cell.value());
    if (state == null) {
      batch.failPermanently(UNREADABLE);
    } else {
      batch.evaluateFetched(state, this::complete);
    }
  }

  private @Nullable Proposal decode(Cell top, QuorumReply replies) {
    Proposal proposal = top.isEmpty() ? Proposal.origin(replies.highestFloor()) : Proposal.of(top);
    if (proposal == null) {
      batch.failPermanently(UNREADABLE);
    }
    return proposal;
  }

  private void send(Consumer<QuorumReply> then, Step... steps) {
    roundTrips++;
    Exchange exchange = Exchange.of(name, steps);
    batch.await(quorum.send(exchange, then, this::onRefused));
  }
}
