package io.quorate.client.internal.leases;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.hints.Watches;
import io.quorate.client.internal.quorum.Cleanups;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.lease.Errands;
import io.quorate.construction.internal.lease.LeaseType;
import io.quorate.construction.internal.lease.Line;
import io.quorate.construction.internal.lease.Lookout;
import io.quorate.construction.internal.pipelined.Proposals;
import io.quorate.construction.internal.types.State;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One client's claims in one line. They share what any of them learns, a watch and a lookout. */
final class Desk {

  private static final long RETRY_NANOS = MILLISECONDS.toNanos(10);

  private final Errands errands;
  private final Cleanups cleanups;
  private final Runnable onRetire;
  private final Lookout lookout;
  private final Vigil vigil;
  private final Heir heir;
  private final Set<Bid> bids = new LinkedHashSet<>();
  private final Map<Long, Tenure> tenures = new LinkedHashMap<>();

  /** The newest committed line that had claims. An absent state's version orders nothing. */
  private Line latest = Line.absent(0);

  /** The latest bid, unless there has been a release since, whose caller may be back at once. */
  private @Nullable Bid lastToCome;

  private boolean reviewQueued;
  private boolean retired;

  Desk(Errands errands, Watches watches, Cleanups cleanups, Runnable onRetire) {
    this.cleanups = cleanups;
    this.errands = errands;
    this.onRetire = onRetire;
    this.lookout = new Lookout(errands, this::found);
    this.vigil = new Vigil(errands.loop(), watches, errands.name(), this);
    this.heir = new Heir(errands, vigil.bell());
  }

  Errands errands() {
    return errands;
  }

  long bell() {
    return vigil.bell();
  }

  Heir heir() {
    return heir;
  }

  Line latest() {
    return latest;
  }

  void add(Bid bid) {
    bids.add(bid);
    lastToCome = bid;
  }

  void add(Tenure tenure) {
    tenures.put(tenure.id(), tenure);
  }

  void remove(Bid bid) {
    bids.remove(bid);

    reviewSoon();
  }

  void remove(Tenure tenure) {
    tenures.remove(tenure.id());
    lastToCome = null;
    reviewSoon();
  }

  /** Once we have nothing more to write, the next update is likely to be the holder's release. */
  long heirAfter(Bid joined, Line line) {
    return joined.equals(lastToCome) && line.bellOfHolder() != bell() ? line.bellOfHolder() : 0;
  }

  /** Takes in a committed line. */
  void learn(Line line) {
    if (line.version() > latest.version() && !line.claims().isEmpty()) {
      latest = line;
    }
    reviewSoon();
  }

  /** Takes in a committed proposal. */
  void learn(Cell proposal) {
    State state = Proposals.stateOf(proposal);
    Line line = state == null ? null : Line.of(state);
    if (line != null && line.version() > latest.version()) {
      learn(line);
      if (line.bellOfHolder() == bell()) {
        heir.onHolding(proposal);
      }
    }
  }

  /** Removes a claim. Unlike most updates, this one can be repeated if its outcome is unknown. */
  void leave(long id, long nanos, Consumer<Outcome<Line>> then) {
    long deadline = errands.loop().nanoTime() + nanos;
    lastToCome = null;
    cleanups.begin();
    heir.whenReady(() -> leave(id, deadline, false, then.andThen(outcome -> cleanups.end())));
  }

  private void leave(long id, long deadline, boolean repeats, Consumer<Outcome<Line>> then) {
    errands.run(
        LeaseType.leave(id),
        Math.max(0, deadline - errands.loop().nanoTime()),
        outcome -> {
          if (outcome instanceof Outcome.Done<Line> done) {
            learn(done.result());
            then.accept(outcome);
          } else if (repeats && outcome instanceof Outcome.Threw<Line>) {
            then.accept(new Outcome.Done<>(latest)); // It is gone, so the first try went through.
          } else if (outcome instanceof Outcome.Unknown<Line>
              && deadline - errands.loop().nanoTime() > 2 * RETRY_NANOS) {
            errands.loop().schedule(RETRY_NANOS, () -> leave(id, deadline, true, then));
          } else {
            then.accept(repeats ? new Outcome.Unknown<>("it was not confirmed") : outcome);
          }
        });
  }

  void close() {
    retire();
    fail(new Outcome.NotApplied<Line>("the client was closed"));
    List.copyOf(tenures.values())
        .forEach(tenure -> tenure.loseAndGiveBack("the client was closed"));
  }

  private void found(Line line) {
    if (line.claims().isEmpty()) {
      lookout.clear();
    } else if (!retired && !bids.isEmpty()) {
      lookout.saw(line);
      learn(line);
    }
  }

  void fail(Outcome<?> failure) {
    List.copyOf(bids).forEach(bid -> bid.fail(failure));
  }

  /** One review serves all the answers of a batch. */
  void reviewSoon() {
    if (!reviewQueued) {
      reviewQueued = true;
      errands.loop().execute(this::review);
    }
  }

  private void review() {
    List.copyOf(bids).forEach(Bid::review);
    reviewQueued = false;
    if (retired) {
      return;
    }
    boolean waits = bids.stream().anyMatch(Bid::isInLine);
    if (waits) {
      lookout.saw(latest);
    } else {
      lookout.clear();
    }
    // While we hold every permit, the answer to our own release will bring the news.
    if (waits && !latest.holders().stream().allMatch(claim -> tenures.containsKey(claim.id()))) {
      vigil.keep();
    } else {
      vigil.rest();
    }
    if (bids.isEmpty() && tenures.isEmpty() && !vigil.isOpen()) {
      retire();
    }
  }

  private void retire() {
    retired = true;
    lookout.clear();
    heir.proceed();
    vigil.close();
    onRetire.run();
  }
}
