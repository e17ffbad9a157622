package io.quorate.construction.internal.pipelined;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The attempts of one batch whose outcome is not known. Invariant: a line of proposals descends
 * from at most one of them, because each is made on a base that descends from none of the earlier
 * ones.
 */
final class UnresolvedAttempts {
  private final List<Attempt> attempts = new ArrayList<>(1);

  boolean isEmpty() {
    return attempts.isEmpty();
  }

  /** To be called before the attempt is sent. */
  void add(Attempt attempt) {
    attempts.add(attempt);
  }

  /** A committed proposal of a higher round resolves them all. */
  long lastRound() {
    long round = 0;
    for (Attempt attempt : attempts) {
      round = Math.max(round, attempt.lastRound());
    }
    return round;
  }

  /** Whether a helper may yet apply one of them, without being stopped by our next ticket. */
  boolean areAnyHelped() {
    return attempts.stream().anyMatch(attempt -> !(attempt instanceof Attempt.Direct));
  }

  /** The results of the attempt from which this proposal descends, if any. */
  @Nullable BatchResult appliedIn(Proposal proposal) {
    for (Attempt attempt : attempts) {
      BatchResult result = attempt.resultIn(proposal);
      if (result != null) {
        return result;
      }
    }
    return null;
  }

  /** Whether an attempt's receipt could have been there, and been trimmed. */
  boolean mayBeTrimmedFrom(Receipts receipts) {
    for (Attempt attempt : attempts) {
      if (attempt.mayBeTrimmedFrom(receipts)) {
        return true;
      }
    }
    return false;
  }

  /** Drops the attempts, and lets helpers drop their receipts. */
  void clear() {
    attempts.forEach(Attempt::settle);
    attempts.clear();
  }
}
