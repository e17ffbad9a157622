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
 * which is one compare-and-set. Any other lone update also writes the race. A read with no update
 * under way is two volatile reads. The object holds one state, and at most one receipt for each
 * call that was under way when the last ticket entered.
 *
 * <p>Source: Sutra, Rivière and Felber, <i>Construction universelle d'objets partagés sans
 * connaissance des participants</i>, with its unbounded arrays folded into two cells.
 */
public final class LocalObject<S> implements SharedObject<S> {
  /** A loser stays away for thousands of warm updates, so that handing over is a small cost. */
  private static final IntConsumer BACKOFF =
      new ExponentialBackoff(Duration.ofNanos(64_000), Duration.ofMillis(16))::pause;

  private final Cells<S> cells;
  private final IntConsumer backoff;

  /** Use {@link SharedObject#local}. */
  public LocalObject(S initial) {
    this(Cells.holding(requireNonNull(initial, "a shared object's state cannot be null")), BACKOFF);
  }

  LocalObject(Cells<S> cells, IntConsumer backoff) {
    this.cells = cells;
    this.backoff = backoff;
  }

  @Override
  public <R extends @Nullable Object> R invoke(Function<? super S, Transition<S, R>> operation) {
    requireNonNull(operation, "operation");
    Proposal<S> top = cells.proposal().read();
    if (!cells.isCommitted(top)) {
      return call(operation).settle();
    }
    // The transition is taken apart at once, so that the compiler need not allocate it.
    Transition<S, R> transition = Run.apply(operation, top.state());
    S state = transition.state();
    R result = transition.result();
    if (state == top.state()) {
      return result;
    }
    if (!cells.isWarm(top)) {
      return enterWith(operation, top, new Run.Returned<>(top.state(), state, result));
    }
    Proposal<S> next = top.next(state);
    return cells.propose(next)
        ? result
        : recover(operation, next, new Run.Returned<>(top.state(), state, result));
  }

  @Override
  public S read() {
    Proposal<S> top = cells.proposal().read();
    return cells.isCommitted(top) ? top.state() : readContended();
  }

  /** Looks again after a pause, and in the end updates with no change. */
  private S readContended() {
    backoff.accept(0);
    Proposal<S> top = cells.proposal().read();
    return cells.isCommitted(top)
        ? top.state()
        : new Call<S, S>(cells, backoff, null, state -> Transition.to(state, state)).settle();
  }

  private <R extends @Nullable Object> R enterWith(
      Function<? super S, Transition<S, R>> operation, Proposal<S> top, Run<S, R> run) {
    Call<S, R> call = call(operation);
    call.offer(run);
    if (!cells.isLatest(top)) {
      call.backOff(); // Or two busy threads would take the race from each other at every call.
    }
    return call.settle();
  }

  private <R extends @Nullable Object> R recover(
      Function<? super S, Transition<S, R>> operation, Proposal<S> attempt, Run<S, R> run) {
    Call<S, R> call = call(operation);
    call.lost(attempt, run);
    return call.settle();
  }

  private <R extends @Nullable Object> Call<S, R> call(
      Function<? super S, Transition<S, R>> operation) {
    return new Call<>(cells, backoff, Thread.currentThread(), operation);
  }
}
