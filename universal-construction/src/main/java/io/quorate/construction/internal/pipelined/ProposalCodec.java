package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.QuorumReply;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TransactionMarks;
import org.jspecify.annotations.Nullable;

/** Decodes proposal cells for code outside this package, which has no use for their receipts. */
public final class ProposalCodec {
  private ProposalCodec() {}

  /** The state in a proposal cell, or null if a newer or a faulty client wrote it. */
  public static @Nullable ObjectState stateOf(Cell cell) {
    Proposal proposal = Proposal.of(cell);
    return proposal == null ? null : proposal.state();
  }

  /** The marks in a proposal cell, or none if it is empty or unreadable. */
  public static TransactionMarks marksOf(Cell cell) {
    ObjectState state = cell.isEmpty() ? null : stateOf(cell);
    return state == null ? TransactionMarks.NONE : state.marks();
  }

  /** The highest proposal in the replies' first read, or else what an object starts from. */
  public static Cell baseOf(QuorumReply replies) {
    Cell top = replies.highest(0);
    return top.isEmpty() ? Proposal.origin(replies.highestFloor()).toCell() : top;
  }
}
