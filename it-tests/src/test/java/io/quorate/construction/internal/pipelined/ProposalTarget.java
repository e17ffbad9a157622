package io.quorate.construction.internal.pipelined;

import static com.google.common.base.Preconditions.checkState;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.object.Lifetime;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.fuzz.FuzzTarget;
import java.util.List;

/**
 * Reads a proposal and its header. The proposal that follows it, and a copy of its state, must be
 * readable too.
 */
public final class ProposalTarget implements FuzzTarget {
  private static final Ticket TICKET = new Ticket(1, 2, 3);

  @Override
  public List<byte[]> seeds() {
    ObjectState state =
        new ObjectState(
            "t".repeat(Limits.MAX_TYPE_BYTES),
            new byte[] {1},
            5,
            6,
            new Lifetime(7, new LeaseBinding("l", 8)));
    Proposal first = Proposal.origin(1).next(new Ticket(1, 1, 1), state);
    return List.of(
        first.toCell().value(), first.next(TICKET, ObjectState.absent(8)).toCell().value());
  }

  @Override
  public boolean accepts(byte[] input) {
    Proposal proposal = Proposal.of(new Cell(Stamp.ZERO, input));
    if (proposal == null) {
      return false;
    }
    ObjectState state = proposal.state();
    ObjectState copy = StateHeader.stateIn(StateHeader.encode(state));
    checkState(copy != null && copy.isSameAs(state), "the header was misread");

    ObjectState after = new ObjectState(state.type(), state.bytes(), state.version() + 1);
    Proposal next = Proposal.of(proposal.next(TICKET, after).toCell());
    checkState(next != null && next.state().isSameAs(after) && next.receipts().rivals() > 0);
    return true;
  }
}
