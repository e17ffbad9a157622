package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Quorum;
import io.quorate.construction.internal.cell.Replies;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.types.Header;
import io.quorate.construction.internal.types.State;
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
final class Racer {
  private static final Step READ_RACE = new Step.Read(CellKind.RACE);
  private static final Step READ_PROPOSAL = new Step.Read(CellKind.PROPOSAL);

  /** How often a read looks before it concludes that an entrant will never propose. */
  private static final int LOOKS = 3;

  private static final String UNREADABLE =
      "the object is stored in a format that this client cannot read";

  private final Participant participant;
  private final String name;
  private final Batch batch;
  private final Loop loop;
  private final Quorum quorum;
  private final Pacer pacer;
  private final Attempts attempts = new Attempts();
  private @Nullable KeptTicket kept;

  private boolean contested;
  private int looks;

  Racer(Participant participant, String name, Batch batch) {
    this.participant = participant;
    this.name = name;
    this.batch = batch;
    this.loop = participant.loop();
    this.quorum = participant.quorum();
    this.pacer = new Pacer(loop, quorum);
  }

  void start() {
    if (batch.isReadOnly()) {
      look();
    } else {
      update();
    }
  }

  // Reads.

  private void look() {
    // The race is read last, so that it covers the time at which the proposal was read.
    send(this::looked, READ_PROPOSAL, READ_RACE);
  }

  private void looked(Replies replies) {
    Cell top = replies.highest(0);
    if (top.isEmpty()) {
      answerFrom(top, replies);
    } else if (isOvertaken(top.ticket(), replies.highest(1))) {
      lookAgain();
    } else if (replies.agreeOn(0)) {
      answerFrom(top, replies);
    } else {
      writeBack(top);
    }
  }

  private void writeBack(Cell top) {
    Consumer<Replies> written =
        replies -> {
          if (isOvertaken(top.ticket(), replies.highest(0))) {
            lookAgain();
          } else {
            answerFrom(top, replies);
          }
        };
    send(written, new Step.Write(CellKind.PROPOSAL, top), READ_RACE);
  }

  /** Somebody has entered, and may drop the top proposal. Usually it is about to propose. */
  private void lookAgain() {
    if (++looks < LOOKS) {
      retryAfter(looks * quorum.roundTripNanos());
    } else {
      enter();
    }
  }

  private void answerFrom(Cell committed, Replies replies) {
    Proposal proposal = decode(committed, replies);
    if (proposal != null) {
      batch.evaluate(proposal.state(), this::answerUnlessExpired);
    }
  }

  /** Another reader's clock may be behind ours, so an expiry is committed before it is shown. */
  private void answerUnlessExpired(Evaluation evaluation) {
    if (evaluation.changesState()) {
      enter();
    } else {
      batch.settle(evaluation);
    }
  }

  // Updates.

  private void update() {
    KeptTicket ticket = participant.takeKept(name);
    kept = ticket;
    // A stale ticket wastes a round trip, so an object that others keep taking is entered anew.
    // Without a majority, entering sends no effect, and the caller learns "certainly not applied".
    boolean fresh = ticket != null && ticket.isFresh(loop.nanoTime(), quorum.roundTripNanos());
    if (ticket == null || (ticket.isContested() && !fresh) || !quorum.seemsReachable()) {
      enter();
      return;
    }
    contested = ticket.isContested();
    Proposal base = ticket.base();
    Runnable lost = fresh ? () -> sitOut(base) : this::enter;
    batch.evaluate(base.state(), evaluation -> resume(ticket, evaluation, lost));
  }

  /** Goes on from a proposal whose next lap is ours, under its ticket. */
  private void resume(KeptTicket ticket, Evaluation evaluation, Runnable lost) {
    Proposal base = ticket.base();
    if (evaluation.changesState() || !ticket.isCommitted()) {
      attempt(base.stamp().ticket(), base, evaluation, lost);
    } else {
      // The base is committed already, and it is current unless somebody has entered since.
      send(replies -> conclude(base, evaluation, replies, lost), READ_RACE);
    }
  }

  private void enter() {
    if (kept != null) {
      pacer.saw(kept.base().stamp().ticket());
    }
    long round = pacer.nextRound();
    if (round > Ticket.MAX_ROUND) {
      batch.despair("a faulty client has used up the object's rounds");
      return;
    }
    Ticket ticket = participant.tickets().issue(round);
    Step raise = new Step.Write(CellKind.RACE, Cell.race(ticket));
    send(replies -> entered(ticket, replies), raise, READ_PROPOSAL, READ_RACE);
  }

  private void entered(Ticket ticket, Replies replies) {
    if (isOvertaken(ticket, replies.highest(1))) {
      participant.meters().lostRound();
      backOff();
      return;
    }
    Proposal base = decode(replies.highest(0), replies);
    if (base == null) {
      return;
    }
    contested = kept != null && !base.stamp().equals(kept.base().stamp());
    if (contested) {
      participant.contested(name);
    }
    Evaluation adopted = attempts.adoptedIn(base.receipts());
    if (adopted != null) {
      // The base may itself be uncommitted, so only a commit on top of it settles the calls.
      propose(base.next(ticket, base.state()), adopted, this::backOff);
      return;
    }
    if (attempts.mayBeTrimmedFrom(base.receipts())) {
      batch.abandon(Call::mayApply, "the receipt that would tell has been trimmed");
      attempts.clear();
    }
    if (!batch.isOver()) {
      admitWaiting();
      batch.evaluate(base.state(), evaluation -> attempt(ticket, base, evaluation, this::backOff));
    }
  }

  /** Proposes even if nothing changes: only a commit stops an earlier attempt being adopted. */
  private void attempt(Ticket ticket, Proposal base, Evaluation evaluation, Runnable lost) {
    Ticket signature = participant.tickets().sign(base.receipts().dateFor(loop.wallMicros()));
    Proposal proposal = base.next(ticket, signature, evaluation.after()).leftTo(evaluation.heir());
    if (evaluation.changesState()) {
      attempts.add(proposal, evaluation);
    }
    propose(proposal, evaluation, lost);
  }

  private void propose(Proposal proposal, Evaluation answers, Runnable lost) {
    Cell cell = proposal.toCell();
    // Only a forged base leads here. Replicas would end the stream, which serves other names too.
    if (cell.stamp().lap() < 0 || cell.value().length > Limits.MAX_CELL_BYTES) {
      batch.despair("a faulty client has left no room for a change");
      return;
    }
    Step write = new Step.Write(CellKind.PROPOSAL, cell);
    send(replies -> conclude(proposal, answers, replies, lost), write, READ_RACE);
  }

  private void conclude(Proposal proposal, Evaluation answers, Replies replies, Runnable lost) {
    if (isOvertaken(proposal.stamp().ticket(), replies.highest(0))) {
      participant.meters().lostRound();
      lost.run();
    } else {
      participant.committed(name, KeptTicket.ofCommit(proposal, loop.nanoTime(), contested));
      batch.settle(answers);
    }
  }

  // Losing.

  private boolean isOvertaken(Ticket ticket, Cell race) {
    boolean overtaken = race.ticket().isAbove(ticket);
    if (overtaken) {
      pacer.saw(race.ticket());
    }
    return overtaken;
  }

  private void sitOut(Proposal last) {
    if (batch.takesTurns()) {
      retryAfter(pacer.waitAfterTurn(last.receipts().rivals(), nanosLeft()));
    } else {
      backOff();
    }
  }

  private void backOff() {
    retryAfter(pacer.waitAfterCollision(nanosLeft()));
  }

  private void retryAfter(long nanos) {
    batch.backOff(nanos, this::retry);
  }

  private void retry() {
    admitWaiting();
    if (batch.isReadOnly()) {
      look();
    } else {
      enter();
    }
  }

  /** An adopted attempt answers only the calls that it held, so after one the batch is closed. */
  private void admitWaiting() {
    if (attempts.isEmpty()) {
      batch.admitWaiting();
    }
  }

  /** Who may not write cannot write back or enter either, so a node finishes its reads. */
  private void refused(String why) {
    batch.deny(operation -> !operation.isReadOnly(), why);
    if (!batch.isOver()) {
      Consumer<String> denied = again -> batch.deny(operation -> true, again);
      batch.awaitRoundTrip(quorum.readThrough(CellKind.PROPOSAL, name, this::readThrough, denied));
    }
  }

  private void readThrough(Cell cell) {
    State state = Header.stateIn(cell.value());
    if (state == null) {
      batch.despair(UNREADABLE);
    } else {
      batch.settleFrom(state);
    }
  }

  private long nanosLeft() {
    return batch.nanosToFirstDeadline(loop.nanoTime());
  }

  private @Nullable Proposal decode(Cell top, Replies replies) {
    Proposal proposal = top.isEmpty() ? Proposal.origin(replies.highestFloor()) : Proposal.of(top);
    if (proposal == null) {
      batch.despair(UNREADABLE);
    }
    return proposal;
  }

  private void send(Consumer<Replies> then, Step... steps) {
    batch.awaitRoundTrip(quorum.send(Exchange.of(name, steps), then, this::refused));
  }
}
