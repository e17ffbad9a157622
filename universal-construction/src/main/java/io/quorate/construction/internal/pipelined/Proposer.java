package io.quorate.construction.internal.pipelined;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.QuorumReply;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.StateHeader;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes one batch through the construction. This is the whole protocol. In the terms of Paxos, a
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
 */
final class Proposer {
  private static final Step READ_RACE = new Step.Read(CellKind.RACE);
  private static final Step READ_PROPOSAL = new Step.Read(CellKind.PROPOSAL);

  /** After so many reads that find a higher ticket, a reader takes its holder for dead. */
  private static final int MAX_READS = 3;

  private static final String UNREADABLE =
      "the object is stored in a format that this client cannot read";

  private final ParticipantContext context;
  private final String name;
  private final Batch batch;
  private final EventLoop loop;
  private final QuorumClient quorum;
  private final ContentionBackoff backoff;
  private final UnresolvedProposals unresolved = new UnresolvedProposals();

  /** The ticket that this participant had for the object when the batch began. */
  private @Nullable CachedTicket cached;

  private boolean contested;
  private int reads;

  /** The highest round seen, and when on the loop's clock. */
  private long seenRound;

  private long seenAt;

  Proposer(ParticipantContext context, String name, Batch batch) {
    this.context = context;
    this.name = name;
    this.batch = batch;
    this.loop = context.loop();
    this.quorum = context.quorum();
    this.backoff = new ContentionBackoff(loop, quorum);
  }

  void start() {
    if (batch.isReadOnly()) {
      read();
    } else {
      update();
    }
  }

  // Reads.

  private void read() {
    // The race is read last, so that it covers the time at which the proposal was read.
    send(this::onReadReply, READ_PROPOSAL, READ_RACE);
  }

  private void onReadReply(QuorumReply replies) {
    Cell top = replies.highest(0);
    if (top.isEmpty()) {
      answerFrom(top, replies);
    } else if (isOvertaken(top.ticket(), replies.highest(1))) {
      retryRead();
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
            retryRead();
          } else {
            answerFrom(top, replies);
          }
        };
    send(written, new Step.Write(CellKind.PROPOSAL, top), READ_RACE);
  }

  /**
   * Somebody has entered above the top proposal, which thus may never be committed. Usually that
   * rival is about to propose, so it is worth waiting a little.
   */
  private void retryRead() {
    if (++reads < MAX_READS) {
      retryAfter(reads * quorum.roundTripNanos());
    } else {
      enter();
    }
  }

  private void answerFrom(Cell committed, QuorumReply replies) {
    Proposal proposal = decode(committed, replies);
    if (proposal != null) {
      batch.evaluate(proposal.state(), this::answerUnlessExpired);
    }
  }

  /** Another reader's clock may be behind ours, so an expiry is committed before it is shown. */
  private void answerUnlessExpired(BatchResult result) {
    if (result.changesState()) {
      enter();
    } else {
      batch.complete(result);
    }
  }

  // Updates.

  private void update() {
    CachedTicket ticket = context.cachedTickets().remove(name);
    cached = ticket;
    // A stale ticket wastes a round trip, so an object that others keep taking is entered anew.
    // So is one without a majority in reach: entering changes nothing, and if that times out, the
    // caller can be told that the call was not applied.
    boolean fresh = ticket != null && ticket.isFresh(loop.nanoTime(), quorum.roundTripNanos());
    if (ticket == null || (ticket.isContested() && !fresh) || !quorum.seemsReachable()) {
      enter();
      return;
    }
    contested = ticket.isContested();
    Proposal base = ticket.base();
    Runnable lost = fresh ? () -> yieldTurn(base) : this::enter;
    batch.evaluate(base.state(), result -> proposeWithCachedTicket(ticket, result, lost));
  }

  /** Goes on from a proposal whose next lap is ours, under its ticket. */
  private void proposeWithCachedTicket(CachedTicket ticket, BatchResult result, Runnable lost) {
    Proposal base = ticket.base();
    if (result.changesState() || !ticket.isCommitted()) {
      attempt(base.stamp().ticket(), base, result, lost);
    } else {
      // The base is committed already, and it is current unless somebody has entered since.
      send(replies -> onProposeReply(base, result, replies, lost), READ_RACE);
    }
  }

  private void enter() {
    if (cached != null) {
      observeRound(cached.base().stamp().ticket());
    }
    // The clock makes the round likely to be above those that we have not seen, too.
    long round = Math.max(estimatedRound() + 1, loop.wallMicros());
    if (round > Ticket.MAX_ROUND) {
      batch.failPermanently("a faulty client has used up the object's rounds");
      return;
    }
    Ticket ticket = context.tickets().issue(round);
    Step raise = new Step.Write(CellKind.RACE, Cell.race(ticket));
    send(replies -> onEnterReply(ticket, replies), raise, READ_PROPOSAL, READ_RACE);
  }

  private void onEnterReply(Ticket ticket, QuorumReply replies) {
    if (isOvertaken(ticket, replies.highest(1))) {
      context.metrics().onRoundLost();
      backOff();
      return;
    }
    Proposal base = decode(replies.highest(0), replies);
    if (base == null) {
      return;
    }
    contested = cached != null && !base.stamp().equals(cached.base().stamp());
    if (contested) {
      context.onContested().accept(name);
    }
    BatchResult adopted = unresolved.adoptedIn(base.receipts());
    if (adopted != null) {
      // A rival built on one of our proposals, so the calls must not run again. But the base may
      // itself be uncommitted, and only a commit on top of it makes their results final.
      propose(base.next(ticket, base.state()), adopted, this::backOff);
      return;
    }
    if (unresolved.mayBeTrimmedFrom(base.receipts())) {
      batch.abort(PendingCall::mayApply, "the receipt that would tell has been trimmed");
      unresolved.clear();
    }
    if (!batch.isOver()) {
      admitWaiting();
      batch.evaluate(base.state(), result -> attempt(ticket, base, result, this::backOff));
    }
  }

  /**
   * Proposes even if nothing changes, because only a commit keeps a rival from adopting an earlier
   * proposal of this batch later on.
   */
  private void attempt(Ticket ticket, Proposal base, BatchResult result, Runnable lost) {
    Invariant.check(!result.isOutdated(), "a call that has ended is in no new proposal");
    Ticket receiptTicket =
        context.tickets().issueForReceipt(base.receipts().dateFor(loop.wallMicros()));
    Proposal proposal = base.next(ticket, receiptTicket, result.after()).handedOffTo(result.heir());
    if (result.changesState()) {
      unresolved.add(proposal, result);
    }
    propose(proposal, result, lost);
  }

  private void propose(Proposal proposal, BatchResult result, Runnable lost) {
    Cell cell = proposal.toCell();
    // Only a base that a faulty client wrote can make such a cell. A replica would answer it by
    // ending the stream, which serves other names too.
    if (cell.stamp().lap() < 0 || cell.value().length > Limits.MAX_CELL_BYTES) {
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
      if (proposal.heir() == 0) {
        context
            .cachedTickets()
            .put(name, CachedTicket.ofCommit(proposal, loop.nanoTime(), contested));
      } else {
        context.cachedTickets().remove(name);
      }
      batch.complete(result);
    }
  }

  // Losing.

  private boolean isOvertaken(Ticket ticket, Cell race) {
    boolean overtaken = race.ticket().isAbove(ticket);
    if (overtaken) {
      observeRound(race.ticket());
    }
    return overtaken;
  }

  private void observeRound(Ticket ticket) {
    if (ticket.round() >= estimatedRound()) {
      seenRound = ticket.round();
      seenAt = loop.nanoTime();
    }
  }

  /**
   * Rivals' rounds rise with their clocks while we wait. Ignoring that would starve a slow clock.
   */
  private long estimatedRound() {
    return seenRound == 0 ? 0 : seenRound + NANOSECONDS.toMicros(loop.nanoTime() - seenAt);
  }

  private void yieldTurn(Proposal last) {
    if (batch.yieldsToRivals()) {
      retryAfter(backoff.waitAfterTurn(last.receipts().rivals(), nanosLeft()));
    } else {
      backOff();
    }
  }

  private void backOff() {
    retryAfter(backoff.waitAfterCollision(nanosLeft()));
  }

  private void retryAfter(long nanos) {
    batch.backOff(nanos, this::retry);
  }

  private void retry() {
    admitWaiting();
    if (batch.isReadOnly()) {
      read();
    } else {
      enter();
    }
  }

  /**
   * An adopted proposal has results only for its own calls, so no others may join after it is sent.
   */
  private void admitWaiting() {
    if (unresolved.isEmpty()) {
      batch.admitWaiting();
    }
  }

  /**
   * A client without the right to write can neither write back nor enter, so a node reads for it.
   */
  private void onRefused(String why) {
    batch.abortDenied(operation -> !operation.isReadOnly(), why);
    if (!batch.isOver()) {
      Consumer<String> denied = again -> batch.abortDenied(operation -> true, again);
      batch.awaitRoundTrip(
          quorum.readThrough(CellKind.PROPOSAL, name, this::onReadThrough, denied));
    }
  }

  private void onReadThrough(Cell cell) {
    ObjectState state = StateHeader.stateIn(cell.value());
    if (state == null) {
      batch.failPermanently(UNREADABLE);
    } else {
      batch.completeFrom(state);
    }
  }

  private long nanosLeft() {
    return batch.nanosToFirstDeadline(loop.nanoTime());
  }

  private @Nullable Proposal decode(Cell top, QuorumReply replies) {
    Proposal proposal = top.isEmpty() ? Proposal.origin(replies.highestFloor()) : Proposal.of(top);
    if (proposal == null) {
      batch.failPermanently(UNREADABLE);
    }
    return proposal;
  }

  private void send(Consumer<QuorumReply> then, Step... steps) {
    batch.awaitRoundTrip(quorum.send(Exchange.of(name, steps), then, this::onRefused));
  }
}
