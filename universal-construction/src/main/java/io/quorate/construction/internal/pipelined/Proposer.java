package io.quorate.construction.internal.pipelined;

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
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.StateHeader;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes one batch through the construction. This is the whole protocol.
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

  /** How often a read looks before it concludes that an entrant will never propose. */
  private static final int MAX_READS = 3;

  private static final String UNREADABLE =
      "the object is stored in a format that this client cannot read";

  private final Participant participant;
  private final String name;
  private final Batch batch;
  private final EventLoop loop;
  private final QuorumClient quorum;
  private final ContentionBackoff backoff;
  private final UnresolvedProposals unresolved = new UnresolvedProposals();
  private @Nullable CachedTicket cached;

  private boolean contested;
  private int reads;

  Proposer(Participant participant, String name, Batch batch) {
    this.participant = participant;
    this.name = name;
    this.batch = batch;
    this.loop = participant.loop();
    this.quorum = participant.quorum();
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

  /** Somebody has entered, and may drop the top proposal. Usually it is about to propose. */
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
    CachedTicket ticket = participant.takeCachedTicket(name);
    cached = ticket;
    // A stale ticket wastes a round trip, so an object that others keep taking is entered anew.
    // Without a majority, entering sends no effect, and the caller learns "certainly not applied".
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
      backoff.observe(cached.base().stamp().ticket());
    }
    long round = backoff.nextRound();
    if (round > Ticket.MAX_ROUND) {
      batch.failPermanently("a faulty client has used up the object's rounds");
      return;
    }
    Ticket ticket = participant.tickets().issue(round);
    Step raise = new Step.Write(CellKind.RACE, Cell.race(ticket));
    send(replies -> onEnterReply(ticket, replies), raise, READ_PROPOSAL, READ_RACE);
  }

  private void onEnterReply(Ticket ticket, QuorumReply replies) {
    if (isOvertaken(ticket, replies.highest(1))) {
      participant.meters().onRoundLost();
      backOff();
      return;
    }
    Proposal base = decode(replies.highest(0), replies);
    if (base == null) {
      return;
    }
    contested = cached != null && !base.stamp().equals(cached.base().stamp());
    if (contested) {
      participant.contested(name);
    }
    BatchResult adopted = unresolved.adoptedIn(base.receipts());
    if (adopted != null) {
      // The base may itself be uncommitted, so only a commit on top of it settles the calls.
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

  /** Proposes even if nothing changes: only a commit stops an earlier attempt being adopted. */
  private void attempt(Ticket ticket, Proposal base, BatchResult result, Runnable lost) {
    Ticket signature = participant.tickets().sign(base.receipts().dateFor(loop.wallMicros()));
    Proposal proposal = base.next(ticket, signature, result.after()).leftTo(result.heir());
    if (result.changesState()) {
      unresolved.add(proposal, result);
    }
    propose(proposal, result, lost);
  }

  private void propose(Proposal proposal, BatchResult result, Runnable lost) {
    Cell cell = proposal.toCell();
    // Only a forged base leads here. Replicas would end the stream, which serves other names too.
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
      participant.meters().onRoundLost();
      lost.run();
    } else {
      participant.committed(name, CachedTicket.ofCommit(proposal, loop.nanoTime(), contested));
      batch.complete(result);
    }
  }

  // Losing.

  private boolean isOvertaken(Ticket ticket, Cell race) {
    boolean overtaken = race.ticket().isAbove(ticket);
    if (overtaken) {
      backoff.observe(race.ticket());
    }
    return overtaken;
  }

  private void yieldTurn(Proposal last) {
    if (batch.takesTurns()) {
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

  /** An adopted attempt answers only the calls that it held, so after one the batch is closed. */
  private void admitWaiting() {
    if (unresolved.isEmpty()) {
      batch.admitWaiting();
    }
  }

  /** Who may not write cannot write back or enter either, so a node finishes its reads. */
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
