package io.quorate.construction.internal.local;

import io.quorate.construction.Transition;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One call on the slow path, which is taken when the thread holds no leading ticket. The call
 * enters the race and proposes. After a loss it backs off and starts again.
 */
final class LocalUpdate<S, R extends @Nullable Object> {
  private final LocalCells<S> cells;
  private final IntConsumer backoff;
  private final @Nullable Thread owner;
  private Function<? super S, Transition<S, R>> operation;

  /**
   * This call's proposals that lost. A later proposal may yet be built on any of them, but never on
   * two, so the call takes effect at most once.
   */
  private final List<Attempt<S, R>> attempts = new ArrayList<>();

  private @Nullable OperationResult<S, R> lastResult;
  private int losses;

  /** The ticket that led when this call last backed off. */
  private @Nullable LocalTicket lostTo;

  /** {@code owner} is the thread that may go on using the ticket afterwards, if any. */
  LocalUpdate(
      LocalCells<S> cells,
      IntConsumer backoff,
      @Nullable Thread owner,
      Function<? super S, Transition<S, R>> operation) {
    this.cells = cells;
    this.backoff = backoff;
    this.owner = owner;
    this.operation = operation;
  }

  /**
   * Supplies a result that the caller has computed, which is reused if the state is still the same.
   */
  void reuse(OperationResult<S, R> run) {
    lastResult = run;
  }

  /** Records a proposal that lost, and backs off. */
  void lost(LocalProposal<S> attempt, OperationResult<S, R> run) {
    attempts.add(new Attempt<>(attempt.receipt(), run));
    backOff();
  }

  /**
   * Repeats until a proposal of this call commits. It cannot end sooner, even if the operation
   * changes nothing, because until then one of its lost proposals could still take effect.
   */
  R runToCommit() {
    while (true) {
      LocalTicket leading = waitForLeadingTicket();
      LocalTicket ticket = leading.next(owner, losses, lostTo != null && lostTo != leading);
      LocalProposal<S> base = cells.enter(ticket);
      if (base == null) {
        backOff();
        continue;
      }
      OperationResult<S, R> adopted = adoptedResult(base);
      OperationResult<S, R> run = adopted != null ? adopted : runOn(base.state());
      if (!cells.leads(ticket)) {
        refuseNestedUpdate();
        backOff();
        continue;
      }
      S state = adopted != null ? base.state() : run.after();
      LocalProposal<S> next = base.next(ticket, state, receipt -> resultFor(receipt) != null);
      if (cells.propose(next)) {
        return run.returnOrThrow();
      }
      lost(next, run);
    }
  }

  /**
   * Waits a bounded time for the leading ticket to propose, and returns it. Without the longer wait
   * for a call that has lost often, quick operations would starve a slow one.
   */
  private LocalTicket waitForLeadingTicket() {
    LocalTicket leading = cells.race().read();
    for (int i = 0; i <= leading.losses() && cells.isAboutToPropose(leading); i++) {
      backoff.accept(i);
    }
    return leading;
  }

  /**
   * Returns the result of this call's lost proposal that {@code base} is or descends from, if any.
   */
  private @Nullable OperationResult<S, R> adoptedResult(LocalProposal<S> base) {
    for (LocalReceipt receipt : base.receiptsWithOwn()) {
      OperationResult<S, R> run = resultFor(receipt);
      if (run != null) {
        return run;
      }
    }
    return null;
  }

  private @Nullable OperationResult<S, R> resultFor(LocalReceipt receipt) {
    for (Attempt<S, R> attempt : attempts) {
      if (attempt.receipt().equals(receipt)) {
        return attempt.run();
      }
    }
    return null;
  }

  private OperationResult<S, R> runOn(S state) {
    if (lastResult == null || lastResult.before() != state) {
      lastResult = OperationResult.of(operation, state);
    }
    return lastResult;
  }

  /**
   * Makes the call fail if its ticket lost to one of this same thread. That means that the
   * operation updated its own object, and it would do so again on every retry.
   */
  private void refuseNestedUpdate() {
    if (cells.race().read().isOwnedByThisThread()) {
      lastResult = null;
      operation =
          state -> {
            throw new IllegalStateException("an operation must not update the object it runs on");
          };
    }
  }

  void backOff() {
    lostTo = cells.race().read();
    backoff.accept(lostTo.contentionLevel() + losses++);
  }

  private record Attempt<S, R extends @Nullable Object>(
      LocalReceipt receipt, OperationResult<S, R> run) {}
}
