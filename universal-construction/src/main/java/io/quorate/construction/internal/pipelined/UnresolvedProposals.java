package io.quorate.construction.internal.pipelined;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The proposals that carried a batch's effects. Any of them may have been adopted by a rival. */
final class UnresolvedProposals {
  private record Attempt(Receipt receipt, BatchResult result) {}

  private final List<Attempt> attempts = new ArrayList<>(1);

  boolean isEmpty() {
    return attempts.isEmpty();
  }

  /** To be called before the proposal is sent. */
  void add(Proposal proposal, BatchResult result) {
    attempts.add(new Attempt(proposal.receipts().latest(), result));
    for (BatchResult.CallResult<?> call : result.calls()) {
      if (call.changes()) {
        call.call().markSent();
      }
    }
  }

  /** The results of the proposal from which the state with these receipts descends, if any. */
  @Nullable BatchResult adoptedIn(Receipts receipts) {
    for (Attempt attempt : attempts) {
      if (attempt.receipt().equals(receipts.of(attempt.receipt().participant()))) {
        return attempt.result();
      }
    }
    return null;
  }

  /** Whether an attempt's receipt could have been there, and been trimmed. */
  boolean mayBeTrimmedFrom(Receipts receipts) {
    for (Attempt attempt : attempts) {
      if (receipts.mayHaveTrimmed(attempt.receipt())) {
        return true;
      }
    }
    return false;
  }

  void clear() {
    attempts.clear();
  }
}
