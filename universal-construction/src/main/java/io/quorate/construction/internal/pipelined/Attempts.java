package io.quorate.construction.internal.pipelined;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The proposals that carried a batch's effects. Any of them may have been adopted by a rival. */
final class Attempts {
  private record Attempt(Receipt receipt, Evaluation evaluation) {}

  private final List<Attempt> attempts = new ArrayList<>(1);

  boolean isEmpty() {
    return attempts.isEmpty();
  }

  /** To be called before the proposal is sent. */
  void add(Proposal proposal, Evaluation evaluation) {
    attempts.add(new Attempt(proposal.receipts().latest(), evaluation));
    for (Evaluation.Answer<?> answer : evaluation.answers()) {
      if (answer.changes()) {
        answer.call().markMayApply();
      }
    }
  }

  /** The attempt that is in the line of states that these receipts belong to, if they name one. */
  @Nullable Evaluation adoptedIn(Receipts receipts) {
    for (Attempt attempt : attempts) {
      if (attempt.receipt().equals(receipts.of(attempt.receipt().participant()))) {
        return attempt.evaluation();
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
