package io.quorate.client.internal.admin;

import com.google.common.collect.AbstractIterator;
import com.google.common.collect.Iterators;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.object.Intent;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TransactionMarks;
import io.quorate.construction.internal.pipelined.ProposalCodec;
import io.quorate.construction.internal.type.transaction.TransactionCommand;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * All that a cluster stored at one instant: what it would go on from if every node had crashed
 * then. A call that was under way is in it whole or not at all, whatever became of it afterwards.
 * Its methods block, and hold two pages in memory at most.
 */
public final class ClusterSnapshot implements AutoCloseable {
  /** The kinds of cell that hold data. A race only orders proposers. */
  public static final List<CellKind> KINDS =
      List.of(CellKind.PROPOSAL, CellKind.REGISTER, CellKind.MEMORY);

  private final AdminClient admin;
  private final MemberSnapshots members;

  ClusterSnapshot(AdminClient admin, MemberSnapshots members) {
    this.admin = admin;
    this.members = members;
  }

  public long cluster() {
    return members.cluster();
  }

  /** Above the versions of all objects that the cluster had forgotten. */
  public long floor() {
    return members.floor();
  }

  /** The cells of one kind by name, in byte order. The cluster's own names are among them. */
  public Iterable<Map.Entry<String, Cell>> cells(CellKind kind) {
    return () -> Iterators.concat(new Pages(kind));
  }

  /**
   * The state in one of this snapshot's proposals, without the marks of transactions. Its intent is
   * applied if the primary has the commit record in this same snapshot, and dropped otherwise.
   *
   * @return null if the proposal is unreadable
   */
  public @Nullable ObjectState stateOf(Cell proposal) {
    ObjectState state = ProposalCodec.stateOf(proposal);
    if (state == null) {
      return null;
    }
    Intent intent = state.marks().intent();
    if (intent != null) {
      long version = ProposalCodec.marksOf(proposalOf(intent.primary())).versionOf(intent.id());
      var settle = new TransactionCommand.Settle(intent.id(), intent.primary(), version);
      state = settle.apply(state, version).state();
    }
    return state.withMarks(TransactionMarks.NONE);
  }

  /** An object's proposal, or the empty cell. */
  public Cell proposalOf(String name) {
    return admin.await(read(CellKind.PROPOSAL, "", name)).cells().getOrDefault(name, Cell.EMPTY);
  }

  @Override
  public void close() {
    admin.context().loop().execute(members::release);
  }

  private CompletableFuture<MemberSnapshots.Page> read(CellKind kind, String after, String only) {
    return admin.start(call -> members.read(kind, after, only, call));
  }

  /** Asks for the next page while the caller works on the present one. */
  private final class Pages extends AbstractIterator<Iterator<Map.Entry<String, Cell>>> {
    private final CellKind kind;
    private @Nullable CompletableFuture<MemberSnapshots.Page> next;

    Pages(CellKind kind) {
      this.kind = kind;
      this.next = read(kind, "", "");
    }

    @Override
    protected @Nullable Iterator<Map.Entry<String, Cell>> computeNext() {
      if (next == null) {
        return endOfData();
      }
      MemberSnapshots.Page page = admin.await(next);
      String last = page.last();
      next = last == null ? null : read(kind, last, "");
      return page.cells().entrySet().iterator();
    }
  }
}
