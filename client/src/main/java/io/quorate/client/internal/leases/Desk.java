package io.quorate.client.internal.leases;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.hints.Watches;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.lease.Claim;
import io.quorate.construction.internal.lease.Errands;
import io.quorate.construction.internal.lease.LeaseType;
import io.quorate.construction.internal.lease.Line;
import io.quorate.construction.internal.lease.Lookout;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** One client's claims in one line. They share what any of them learns, a watch and a lookout. */
final class Desk {
  /** A client that had to wait is likely to come back, and then its watch is ready. */
  private static final long LINGER_NANOS = SECONDS.toNanos(1);

  private static final long RETRY_NANOS = MILLISECONDS.toNanos(10);

  private final Errands errands;
  private final Runnable onRetire;
  private final Lookout lookout;
  private final Vigil vigil;
  private final Set<Bid> bids = new LinkedHashSet<>();
  private final Map<Long, Tenure> tenures = new LinkedHashMap<>();

  /** The newest committed line that had claims. An absent state's version orders nothing. */
  private Line latest = new Line("", 0, List.of(), 0);

  private Cancellable retirement = Cancellable.NOTHING;
  private boolean reviewQueued;
  private boolean retired;

  Desk(Errands errands, Watches watches, Runnable onRetire) {
    this.errands = errands;
    this.onRetire = onRetire;
    this.lookout = new Lookout(errands, this::found);
    this.vigil = new Vigil(errands.loop(), watches, errands.name(), this::learn, this::fail);
  }

  Errands errands() {
    return errands;
  }

  Line latest() {
    return latest;
  }

  void add(Bid bid) {
    retirement.cancel();
    bids.add(bid);
  }

  void add(Tenure tenure) {
    tenures.put(tenure.id(), tenure);
  }

  void remove(Bid bid) {
    bids.remove(bid);
    vigil.ended(bid.id());
    reviewSoon();
  }

  void remove(Tenure tenure) {
    tenures.remove(tenure.id());
    reviewSoon();
  }

  /** Takes in a committed line. */
  void learn(Line line) {
    if (line.version() > latest.version() && !line.claims().isEmpty()) {
      latest = line;
    }
    reviewSoon();
  }

  /** Removes a claim. Unlike most updates, this one can be repeated if its outcome is unknown. */
  void leave(long id, long nanos, Consumer<Outcome<Line>> then) {
    leave(id, errands.loop().nanoTime() + nanos, false, then);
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
    List.copyOf(tenures.values()).forEach(tenure -> tenure.lose("the client was closed"));
  }

  private void found(Line line) {
    if (line.claims().isEmpty()) {
      lookout.clear();
    } else if (!retired && !bids.isEmpty()) {
      lookout.saw(line);
      learn(line);
    }
  }

  private void fail(Outcome<?> failure) {
    List.copyOf(bids).forEach(bid -> bid.fail(failure));
  }

  /** One review serves all the answers of a batch. */
  private void reviewSoon() {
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
    Set<Long> waiting = new HashSet<>();
    bids.stream().filter(Bid::isInLine).forEach(bid -> waiting.add(bid.id()));
    if (waiting.isEmpty()) {
      lookout.clear();
    } else {
      lookout.saw(latest);
    }
    // While we hold every permit, the answer to our own release will bring the news.
    if (waiting.isEmpty() || holdsEveryPermit()) {
      vigil.rest();
    } else {
      follow(waiting);
    }
    if (bids.isEmpty() && tenures.isEmpty()) {
      retireSoon();
    }
  }

  private boolean holdsEveryPermit() {
    return latest.holders().stream().allMatch(claim -> tenures.containsKey(claim.id()));
  }

  private void follow(Set<Long> waiting) {
    List<Claim> claims = latest.claims();
    for (int place = latest.permits(); place < claims.size(); place++) {
      if (waiting.contains(claims.get(place).id())) {
        vigil.follow(claims.get(place).id(), place - latest.permits());
        return;
      }
    }
    vigil.rest(); // They have lost their places, or have to renew before they may hold.
  }

  private void retireSoon() {
    retirement.cancel();
    if (vigil.isOpen()) {
      retirement = errands.loop().schedule(LINGER_NANOS, this::retire);
    } else {
      retire();
    }
  }

  private void retire() {
    retired = true;
    retirement.cancel();
    lookout.clear();
    vigil.close();
    onRetire.run();
  }
}
