package io.quorate.construction.internal.local;

import io.quorate.construction.Transition;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** A call that has to enter the race: enter, propose, and after a loss back off and start again. */
final class Call<S, R extends @Nullable Object> {
  private final Cells<S> cells;
  private final IntConsumer backoff;
  private final @Nullable Thread keeper;
  private Function<? super S, Transition<S, R>> operation;

  /** Proposals that lost. Any of them may yet be built on, but no line of states holds two. */
  private final List<Attempt<S, R>> attempts = new ArrayList<>();

  private @Nullable Run<S, R> lastRun;
  private int losses;

  /** The ticket that led when this call last backed off. */
  private @Nullable Ticket lostTo;

  /** {@code keeper} is the thread that may go on using the ticket afterwards, if any. */
  Call(
      Cells<S> cells,
      IntConsumer backoff,
      @Nullable Thread keeper,
      Function<? super S, Transition<S, R>> operation) {
    this.cells = cells;
    this.backoff = backoff;
    this.keeper = keeper;
    this.operation = operation;
  }

  /** Offers a run made already, which is reused if the state is still the same. */
  void offer(Run<S, R> run) {
    lastRun = run;
  }

  /** Records a proposal that lost, and backs off. */
  void lost(Proposal<S> attempt, Run<S, R> run) {
    attempts.add(new Attempt<>(attempt.receipt(), run));
    backOff();
  }

  /** Returns once a proposal of this call has committed: nothing less rules out the attempts. */
  R settle() {
    while (true) {
      Ticket leader = giveWay();
      Ticket ticket = leader.next(keeper, losses, lostTo != null && lostTo != leader);
      Proposal<S> base = cells.enter(ticket);
      if (base == null) {
        backOff();
        continue;
      }
      Run<S, R> adopted = attemptIn(base);
      Run<S, R> run = adopted != null ? adopted : runOn(base.state());
      if (!cells.leads(ticket)) {
        refuseNestedUpdate();
        backOff();
        continue;
      }
      S state = adopted != null ? base.state() : run.after();
      Proposal<S> next = base.next(ticket, state, receipt -> runBehind(receipt) != null);
      if (cells.propose(next)) {
        return run.finish();
      }
      lost(next, run);
    }
  }

  /**
   * Waits a bounded time for the leading ticket to propose, and returns it. Without the longer wait
   * for a call that has lost often, quick operations would starve a slow one.
   */
  private Ticket giveWay() {
    Ticket leader = cells.race().read();
    for (int i = 0; i <= leader.losses() && cells.isAboutToPropose(leader); i++) {
      backoff.accept(i);
    }
    return leader;
  }

  private @Nullable Run<S, R> attemptIn(Proposal<S> base) {
    for (Receipt receipt : base.line()) {
      Run<S, R> run = runBehind(receipt);
      if (run != null) {
        return run;
      }
    }
    return null;
  }

  private @Nullable Run<S, R> runBehind(Receipt receipt) {
    for (Attempt<S, R> attempt : attempts) {
      if (attempt.receipt().equals(receipt)) {
        return attempt.run();
      }
    }
    return null;
  }

  private Run<S, R> runOn(S state) {
    if (lastRun == null || lastRun.before() != state) {
      lastRun = Run.of(operation, state);
    }
    return lastRun;
  }

  /** An operation that updates its own object would overtake itself for ever. */
  private void refuseNestedUpdate() {
    if (cells.race().read().isKeptByThisThread()) {
      lastRun = null;
      operation =
          state -> {
            throw new IllegalStateException("an operation must not update the object it runs on");
          };
    }
  }

  void backOff() {
    lostTo = cells.race().read();
    backoff.accept(lostTo.crowding() + losses++);
  }

  private record Attempt<S, R extends @Nullable Object>(Receipt receipt, Run<S, R> run) {}
}
