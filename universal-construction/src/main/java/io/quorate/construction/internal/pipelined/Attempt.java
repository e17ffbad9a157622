package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.help.CallId;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.construction.internal.object.ObjectState;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Something that was sent, and that may have carried a batch's effects into the object. */
interface Attempt {
  /** No proposal of a higher round can apply it, except by descending from one that did. */
  long lastRound();

  /** The results of its calls, if the given proposal descends from one that applied it. */
  @Nullable BatchResult resultIn(Proposal proposal);

  /** Whether its receipt could have been among these, and been trimmed. */
  boolean mayBeTrimmedFrom(Receipts receipts);

  /** Nobody will look for its receipt any more. */
  default void settle() {}

  /**
   * A request of an earlier batch, whose calls were all given up. A helper must not apply it after
   * this batch's calls, or a queue's offers would change places, and a lock be joined after
   * leaving.
   */
  record GivenUp(long lastRound) implements Attempt {
    @Override
    public @Nullable BatchResult resultIn(Proposal proposal) {
      return null;
    }

    @Override
    public boolean mayBeTrimmedFrom(Receipts receipts) {
      return false;
    }
  }

  /** A proposal of the batch's own participant. Having lost, it may still have been adopted. */
  record Direct(long lastRound, Receipt receipt, BatchResult result) implements Attempt {
    @Override
    public @Nullable BatchResult resultIn(Proposal proposal) {
      return receipt.equals(proposal.receipts().of(receipt.participant())) ? result : null;
    }

    @Override
    public boolean mayBeTrimmedFrom(Receipts receipts) {
      return receipts.mayHaveTrimmed(receipt);
    }
  }

  /**
   * A request to a helper.
   *
   * @param recover makes the results from the request's receipt and a later state
   */
  record Helped(
      HelpRequest.Apply request,
      BiFunction<Receipt, ObjectState, BatchResult> recover,
      Runnable onSettled)
      implements Attempt {
    @Override
    public long lastRound() {
      return request.lastRound();
    }

    @Override
    public @Nullable BatchResult resultIn(Proposal proposal) {
      Receipt receipt = proposal.receipts().of(request.id(), request.commands().size());
      return receipt == null ? null : recover.apply(receipt, proposal.state());
    }

    @Override
    public boolean mayBeTrimmedFrom(Receipts receipts) {
      CallId id = request.id();
      return receipts.mayHaveTrimmedFrom(
          new Receipt(id.caller(), id.number(), 0, request.leastVersion()));
    }

    @Override
    public void settle() {
      onSettled.run();
    }
  }
}
