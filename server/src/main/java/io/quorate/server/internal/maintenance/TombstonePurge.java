package io.quorate.server.internal.maintenance;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.AckPolicy;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.QuorumReply;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.construction.internal.pipelined.ProposalCodec;
import io.quorate.proto.internal.ReplicaProto;
import java.util.function.Consumer;

/**
 * One attempt to remove a deleted object's cells from all replicas. It reads, enters the race and
 * proposes like any proposer, and then tells the replicas to purge. If anything interferes, it
 * gives up.
 *
 * <p>It commits the tombstone again on <em>all</em> members, so that none keeps an older value. It
 * does so under a round above the tombstone's version, so that the floors which replace the
 * tombstone are above every version that the object has had.
 *
 * @param now a time that has passed on every member's clock. With our own clock, if it were fast,
 *     the round would stay in the object's cells and in our floor even if all others refused it.
 */
record TombstonePurge(
    ClientContext context,
    AckPolicy.All all,
    String name,
    long now,
    long graceMicros,
    Runnable onEnd) {
  private static final Step READ_RACE = new Step.Read(CellKind.RACE);
  private static final Step READ_PROPOSAL = new Step.Read(CellKind.PROPOSAL);

  void start() {
    send(this::onReadReply, READ_PROPOSAL, READ_RACE);
  }

  private void onReadReply(QuorumReply replies) {
    Cell base = ProposalCodec.baseOf(replies);
    long highest = Math.max(replies.highest(1).ticket().round(), base.ticket().round());
    highest = Math.max(highest, versionIfCollectable(base));
    if (base.isEmpty() || !replies.agreeOn(0)) {
      // A replica without the proposal answers with its floor, which other purges are raising
      // meanwhile. So the round has to be well above today's floors.
      highest = Math.max(highest, now - graceMicros / 4 * 3);
    }
    // The round becomes a floor, and the floor is the horizon of all new objects. One near the
    // present would make outcomes unknown, and a round that a faulty client chose must not get into
    // it at all.
    if (highest >= now - graceMicros / 2) {
      onEnd.run();
      return;
    }
    Ticket ticket = context.participant().issue(highest + 1);
    Step enter = new Step.Write(CellKind.RACE, Cell.race(ticket));
    send(entered -> onEnterReply(ticket, entered), enter, READ_PROPOSAL, READ_RACE);
  }

  private void onEnterReply(Ticket ticket, QuorumReply replies) {
    Cell base = ProposalCodec.baseOf(replies);
    if (replies.highest(1).ticket().isAbove(ticket)
        || base.ticket().isAbove(ticket)
        || versionIfCollectable(base) >= ticket.round()) {
      onEnd.run();
      return;
    }
    Stamp stamp = new Stamp(ticket, 1);
    Step propose = new Step.Write(CellKind.PROPOSAL, new Cell(stamp, base.value()));
    send(proposed -> onProposeReply(stamp, proposed), propose, READ_RACE);
  }

  private void onProposeReply(Stamp stamp, QuorumReply replies) {
    if (replies.highest(0).ticket().isAbove(stamp.ticket())) {
      onEnd.run();
      return;
    }
    var question = ReplicaProto.Question.newBuilder();
    question.getForgetBuilder().setName(name).setStamp(WireCodec.encode(stamp));
    context.replicas().ask(all, question, answers -> onEnd.run(), why -> onEnd.run());
  }

  /** The version of a tombstone that may be purged, or {@link Long#MAX_VALUE} for anything else. */
  private static long versionIfCollectable(Cell proposal) {
    StateHeader header = StateHeader.of(proposal);
    return header != null && header.isCollectableTombstone() ? header.version() : Long.MAX_VALUE;
  }

  private void send(Consumer<QuorumReply> then, Step... steps) {
    context.replicas().send(all, Exchange.of(name, steps), then, why -> onEnd.run());
  }
}
