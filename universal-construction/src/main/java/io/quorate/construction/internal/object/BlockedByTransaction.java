package io.quorate.construction.internal.object;

/**
 * An operation has met a transaction's intent or pin, and has changed nothing. No user sees this:
 * the participant waits for that transaction or aborts it, and then runs the operation again.
 */
public final class BlockedByTransaction extends RuntimeException {
  private final TransactionMarks marks;
  private final boolean wins;

  /**
   * Creates the exception.
   *
   * @param wins whether the operation belongs to an older transaction, and so need not wait
   */
  public BlockedByTransaction(TransactionMarks marks, boolean wins) {
    super("a transaction is using the name", null, false, false);
    this.marks = marks;
    this.wins = wins;
  }

  public TransactionMarks marks() {
    return marks;
  }

  public boolean wins() {
    return wins;
  }
}
