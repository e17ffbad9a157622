package io.quorate.cassandra.internal;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.QuorumReply;
import io.quorate.construction.internal.cell.Reply;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.RoundTripEstimator;
import io.quorate.primitives.internal.Backoff;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Performs an exchange as one quorum statement after the other. No replica keeps the order of the
 * steps here, so each starts only when the one before it is done. The protocols get a single reply,
 * as if from one replica that cannot fail. With the promises of {@link StatementStore} that is
 * enough:
 *
 * <ul>
 *   <li><b>Write mine, then read yours.</b> A proposer writes its proposal and then reads the race.
 *       An entrant writes the race and then reads the proposal. Whichever write is done first is
 *       done before the other's read starts, so that read finds it, or something higher. Either the
 *       proposer learns that it lost, or the entrant builds on its proposal.
 *   <li><b>One reply always agrees with itself</b>, so nobody writes back. They need not: a read
 *       that is done has left its cell on a quorum, which is all that a write-back does.
 *   <li><b>A read of an object takes the proposal and then the race.</b> That is a write-back
 *       followed by a read of the race, which commits the proposal. One statement for both cells
 *       would not do. It would read the race before its repair had spread the proposal, and an
 *       entrant could slip in between.
 *   <li><b>Resending.</b> A step is sent again until one copy is done. Every copy starts after the
 *       step before was done, so any one's answer will do. Answers to earlier steps are dropped.
 *   <li><b>A write that lands late</b> is a slow message. It has its own stamp and the only value
 *       under it, so it displaces nothing higher. It may be adopted after its call was given up,
 *       but such a call has ended as unknown.
 *   <li><b>The floor is 0</b>, because no cell is ever deleted.
 * </ul>
 */
final class StepwiseQuorumClient implements QuorumClient {
  private static final long MIN_ROUND_TRIP_NANOS = MICROSECONDS.toNanos(100);
  private static final long MIN_RESEND_TIMEOUT_NANOS = MILLISECONDS.toNanos(200);
  private static final long FIRST_RETRY_NANOS = MILLISECONDS.toNanos(5);
  private static final int MAX_BACKOFF_FACTOR = 64;
  private static final String LACKS_RIGHTS =
      "the role needs SELECT on the table, and MODIFY to finish what a writer has left";

  private final EventLoop loop;
  private final StatementLimiter limiter;
  private final BiConsumer<String, Cell> onProposal;
  private final RoundTripEstimator roundTrip =
      new RoundTripEstimator(MILLISECONDS.toNanos(5), 1, MIN_ROUND_TRIP_NANOS);

  /** Why the latest statement failed; null if it did not. */
  private @Nullable String lastFailure;

  /**
   * Why {@link #readThrough} fails. A reader that is refused calls it from within the refusal's
   * callback, so this is the reason for that same refusal.
   */
  private String whyNoRead = LACKS_RIGHTS;

  /**
   * Creates the client.
   *
   * @param onProposal sees each proposal that is read or written, committed or not
   */
  StepwiseQuorumClient(
      EventLoop loop, StatementLimiter limiter, BiConsumer<String, Cell> onProposal) {
    this.loop = loop;
    this.limiter = limiter;
    this.onProposal = onProposal;
  }

  @Override
  public Cancellable send(
      Exchange exchange, Consumer<QuorumReply> onMajority, Consumer<String> onRefused) {
    RunningExchange run = new RunningExchange(exchange, onMajority, onRefused);
    run.send();
    return run;
  }

  @Override
  public Cancellable readThrough(
      CellKind kind, String name, Consumer<Cell> then, Consumer<String> onRefused) {
    String why = whyNoRead;
    return loop.schedule(0, () -> onRefused.accept(why));
  }

  @Override
  public boolean seemsReachable() {
    return lastFailure == null;
  }

  /** The round trip of a whole exchange, which is the unit of the proposers' back-off. */
  @Override
  public long roundTripNanos() {
    return roundTrip.nanos();
  }

  String timeoutCause() {
    return lastFailure == null ? "the deadline passed" : "Cassandra failed (" + lastFailure + ")";
  }

  /** One exchange under way. */
  private final class RunningExchange implements Cancellable {
    private final Exchange exchange;
    private final Consumer<QuorumReply> onMajority;
    private final Consumer<String> onRefused;
    private final List<Cell> found = new ArrayList<>();
    private final long startedAt = loop.nanoTime();

    /** The next copy of the step: its place in the limiter's queue, or its timer. */
    private Cancellable nextCopy = Cancellable.NOTHING;

    private int step;
    private int copies;
    private boolean ended;

    RunningExchange(
        Exchange exchange, Consumer<QuorumReply> onMajority, Consumer<String> onRefused) {
      this.exchange = exchange;
      this.onMajority = onMajority;
      this.onRefused = onRefused;
    }

    void send() {
      int sent = step;
      nextCopy =
          limiter.submit(
              exchange.name(),
              exchange.steps().get(sent),
              this::awaitAnswer,
              outcome -> onAnswer(sent, outcome));
    }

    /**
     * Plans to send the step again. A coordinator may hang, and the next copy is likely to get
     * another one.
     */
    private void awaitAnswer() {
      sendAgainAfter(backoffWindow(Math.max(MIN_RESEND_TIMEOUT_NANOS, 8 * roundTrip.nanos())));
      copies++;
    }

    private void sendAgainAfter(long nanos) {
      nextCopy.cancel();
      nextCopy = loop.schedule(nanos, this::send);
    }

    private long backoffWindow(long firstNanos) {
      return Backoff.window(firstNanos, copies, MAX_BACKOFF_FACTOR * firstNanos);
    }

    private void onAnswer(int sent, Outcome<Cell> outcome) {
      if (!ended && sent == step) {
        outcome.match(this::advance, this::onFailure);
      }
    }

    private void onFailure(Outcome.Failure<Cell> failure) {
      switch (failure.kind()) {
        case DENIED -> {
          whyNoRead = LACKS_RIGHTS;
          refuse(failure.reason());
        }
        case NOT_APPLIED -> {
          whyNoRead = "Cassandra refused (" + failure.reason() + ")";
          refuse(whyNoRead);
        }
        case UNKNOWN, THROWN -> {
          lastFailure = failure.reason();
          sendAgainAfter(Backoff.halfJitter(loop.random(), backoffWindow(FIRST_RETRY_NANOS)));
        }
      }
    }

    /**
     * The refusal speaks for one copy of one step. Another copy may have landed, so a call whose
     * effect has been sent ends as unknown.
     */
    private void refuse(String why) {
      cancel();
      onRefused.accept(why);
    }

    private void advance(Cell cell) {
      lastFailure = null;
      Step done = exchange.steps().get(step);
      if (done instanceof Step.Read) {
        found.add(cell);
      }
      if (done.kind() == CellKind.PROPOSAL) {
        onProposal.accept(exchange.name(), cell);
      }
      nextCopy.cancel();
      copies = 0;
      if (++step < exchange.steps().size()) {
        send();
        return;
      }
      ended = true;
      roundTrip.addSample(loop.nanoTime() - startedAt);
      onMajority.accept(new QuorumReply(List.of(new Reply(found, 0))));
    }

    @Override
    public void cancel() {
      ended = true;
      nextCopy.cancel();
    }
  }
}
