package io.quorate.construction.internal.local;

import io.quorate.construction.Transition;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** A call that has to enter the race: enter, propose, and after a loss back off and start again. */
final class LocalUpdate<S, R extends @Nullable Object> {
  private final LocalCells<S> cells;
  private final IntConsumer backoff;
  private final @Nullable Thread owner;
  private Function<? super S, Transition<S, R>> operation;

  /** Proposals that lost. Any of them may yet be built on, but no line of states holds two. */
  private final List<Attempt<S, R>> attempts = new ArrayList<>();

  private @Nullable OperationResult<S, R> lastResult;
  private int losses;

  /** The ticket that led when this call last backed off. */
  private @Nullable LocalTicket lostTo;

  /** {@code keeper} is the thread that may go on using the ticket afterwards, if any. */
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

  /** Offers a run made already, which is reused if the state is still the same. */
  void reuse(OperationResult<S, R> run) {
    lastResult = run;
  }

  /** Records a proposal that lost, and backs off. */
  void lost(LocalProposal<S> attempt, OperationResult<S, R> run) {
    attempts.add(new Attempt<>(attempt.receipt(), run));
    backOff();
  }

  /** Returns once a proposal of this call has committed: nothing less rules out the attempts. */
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

  /** An operation that updates its own object would overtake itself for ever. */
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
