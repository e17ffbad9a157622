package io.quorate.construction.internal.local;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.primitives.ExponentialBackoff;
import java.time.Duration;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The pipelined construction on a single replica whose two cells are fields in this JVM. Each
 * thread is a participant. As on a cluster, a thread enters the race with a ticket, proposes under
 * it, learns from the race alone whether it committed, keeps the ticket for its next call, and
 * after a loss looks for its receipt before it applies the operation again.
 *
 * <p>What is simpler here, and why:
 *
 * <ul>
 *   <li>The one replica is a majority. So an exchange is a few volatile accesses, and a read has
 *       nothing to write back.
 *   <li>A ticket is only a round. One race cell keeps the first of two equal rounds for everybody,
 *       so no participant id has to break the tie.
 *   <li>A thread marks on its ticket, where all can see it, which laps it saw commit. So a read
 *       need not wait for a ticket that has merely entered, and a receipt is dropped exactly when
 *       its owner no longer needs it. There is no horizon, and no outcome is ever unknown.
 *   <li>A read is so cheap that each call begins with one. A run that changes nothing, or throws,
 *       on a committed state is thereby confirmed, and writes nothing.
 *   <li>There are no versions, deletes, deadlines or batches, as {@link SharedObject} needs none.
 * </ul>
 *
 * <p>Progress: obstruction-free. A thread that stops anywhere delays the others by a bounded wait.
 * Randomised back-off makes calls end under contention.
 *
 * <p>Cost: an update by the thread that updated last allocates one proposal and writes one cell,
 * which is one compare-and-set. Any other uncontended update also writes the race. A read with no
 * update under way is two volatile reads. The object holds one state, and at most one receipt for
 * each call that was under way when the last ticket entered.
 *
 * <p>Source: Sutra, Rivière and Felber, <i>Construction universelle d'objets partagés sans
 * connaissance des participants</i>, with its unbounded arrays folded into two cells.
 */
public final class LocalObject<S> implements SharedObject<S> {
  /**
   * A thread that loses pauses for as long as thousands of warm updates take, so that changing
   * tickets costs little in comparison.
   */
  private static final IntConsumer BACKOFF =
      new ExponentialBackoff(Duration.ofNanos(64_000), Duration.ofMillis(16))::pause;

  private final LocalCells<S> cells;
  private final IntConsumer backoff;

  /** Use {@link SharedObject#local}. */
  public LocalObject(S initial) {
    this(
        LocalCells.holding(requireNonNull(initial, "a shared object's state cannot be null")),
        BACKOFF);
  }

  LocalObject(LocalCells<S> cells, IntConsumer backoff) {
    this.cells = cells;
    this.backoff = backoff;
  }

  @Override
  public <R extends @Nullable Object> R invoke(Function<? super S, Transition<S, R>> operation) {
    requireNonNull(operation, "operation");
    LocalProposal<S> seen = cells.proposal().read();
    if (!cells.isCommitted(seen)) {
      return newUpdate(operation).runToCommit();
    }
    // The transition is taken apart at once, so that the compiler need not allocate it.
    Transition<S, R> transition = OperationResult.apply(operation, seen.state());
    S state = transition.state();
    R result = transition.result();
    if (state == seen.state()) {
      return result;
    }
    if (!cells.isWarm(seen)) {
      return enterWith(
          operation, seen, new OperationResult.Returned<>(seen.state(), state, result));
    }
    LocalProposal<S> next = seen.next(state);
    return cells.propose(next)
        ? result
        : recover(operation, next, new OperationResult.Returned<>(seen.state(), state, result));
  }

  @Override
  public S read() {
    LocalProposal<S> seen = cells.proposal().read();
    return cells.isCommitted(seen) ? seen.state() : readContended();
  }

  /**
   * Reads again after a pause. If that proposal is in doubt too, commits an update that changes
   * nothing.
   */
  private S readContended() {
    backoff.accept(0);
    LocalProposal<S> seen = cells.proposal().read();
    return cells.isCommitted(seen)
        ? seen.state()
        : new LocalUpdate<S, S>(cells, backoff, null, state -> Transition.to(state, state))
            .runToCommit();
  }

  private <R extends @Nullable Object> R enterWith(
      Function<? super S, Transition<S, R>> operation,
      LocalProposal<S> seen,
      OperationResult<S, R> run) {
    LocalUpdate<S, R> update = newUpdate(operation);
    update.reuse(run);
    if (!cells.isLatest(seen)) {
      update.backOff(); // Otherwise two busy threads would overtake each other at every call.
    }
    return update.runToCommit();
  }

  private <R extends @Nullable Object> R recover(
      Function<? super S, Transition<S, R>> operation,
      LocalProposal<S> attempt,
      OperationResult<S, R> run) {
    LocalUpdate<S, R> update = newUpdate(operation);
    update.lost(attempt, run);
    return update.runToCommit();
  }

  private <R extends @Nullable Object> LocalUpdate<S, R> newUpdate(
      Function<? super S, Transition<S, R>> operation) {
    return new LocalUpdate<>(cells, backoff, Thread.currentThread(), operation);
  }
}
