package io.quorate.construction.internal.queue;

import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.types.Operation;
import java.util.function.Consumer;

/**
 * Returns an item that was taken for a user who had stopped waiting. A claimed item is released. A
 * removed one becomes a loan without a lease, which consumers take before all younger items.
 *
 * <p>A loan only points into a segment, and the item's old segment may be gone. So the item gets a
 * segment of its own, in three steps: reserve it in the root, seal it, and add the loan. The
 * reservation is a pin, which keeps nodes from deleting the segment before the loan exists. If the
 * client dies half-way, the pin runs out and the segment is deleted.
 */
public final class PutBack {
  /** For each step. The pin outlasts the two that follow it. */
  public static final long TIMEOUT_NANOS = Pins.LEASE.toNanos() / 3;

  private final String queue;
  private final Take.Got<?> item;
  private final Errands errands;
  private final Tidier tidier;
  private final Consumer<Outcome<?>> then;

  private PutBack(
      String queue, Take.Got<?> item, Errands errands, Tidier tidier, Consumer<Outcome<?>> then) {
    this.queue = queue;
    this.item = item;
    this.errands = errands;
    this.tidier = tidier;
    this.then = then;
  }

  public static void start(
      String queue, Take.Got<?> item, Errands errands, Tidier tidier, Consumer<Outcome<?>> then) {
    PutBack putBack = new PutBack(queue, item, errands, tidier, then);
    if (item.token() == 0) {
      putBack.reserve();
    } else {
      putBack.run(queue, QueueType.release(item.token()), putBack::finish);
    }
  }

  private void reserve() {
    run(
        queue,
        QueueType.edit(Root::reserveSegment, id -> true),
        reserved -> seal(reserved.result()));
  }

  private void seal(SegmentId id) {
    // The queue may have begun a new life. Each offer raises the version, so a life plus a position
    // orders the items of all lives, and an item of an earlier life gets a negative position.
    long position = item.segment().id().life() + item.loan().position() - id.life();
    byte[] bytes = item.segment().items().get(item.loan().position());
    Loan loan = new Loan(id.number(), position, item.loan().deliveries(), null);
    run(
        id.nameIn(queue),
        new Segment(id, Items.NONE.plus(position, bytes)).seal(),
        stored -> addLoan(loan));
  }

  private void addLoan(Loan loan) {
    run(queue, QueueType.edit((root, version) -> root.addReserved(loan)), this::finish);
  }

  private void finish(Answer<Boolean> answer) {
    tidier.after(queue, answer);
    then.accept(
        answer.result() ? new Outcome.Done<>(true) : new Outcome.NotApplied<>("its pin ran out"));
  }

  private <R> void run(String name, Operation<R> operation, Consumer<R> next) {
    errands
        .participant()
        .submit(
            name,
            operation,
            TIMEOUT_NANOS,
            outcome -> {
              if (outcome instanceof Outcome.Done<R> done) {
                next.accept(done.result());
              } else {
                then.accept(outcome);
              }
            });
  }
}
