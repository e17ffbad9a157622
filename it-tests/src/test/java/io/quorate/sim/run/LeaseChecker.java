package io.quorate.sim.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Lease;
import io.quorate.construction.internal.type.semaphore.LeaseEntry;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.Timeline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Checks mutual exclusion and the order of grants. It uses the simulation's true time, which no
 * client can see.
 */
final class LeaseChecker {
  /**
   * One attempt to acquire. Each of its times is {@code Long.MAX_VALUE} until that event happens.
   */
  static final class Attempt {
    private final SimClient client;
    private final String name;
    private final Duration length;
    private final long askedAt;
    private long seenWaitingAt = Long.MAX_VALUE;
    private long grantedAt = Long.MAX_VALUE;
    private Lease lease;

    private Attempt(SimClient client, String name, Duration length, long askedAt) {
      this.client = client;
      this.name = name;
      this.length = length;
      this.askedAt = askedAt;
    }

    /**
     * A running client believes that it holds until it is told of the loss. A paused or dead one
     * cannot be told, so for it only {@link Lease#isHeld} counts.
     */
    private boolean believesItHolds() {
      boolean runs = client.process().isAlive() && !client.process().isPaused();
      return lease.isHeld() || (runs && !lease.lost().isDone());
    }

    @Override
    public String toString() {
      return client.host() + "'s " + lease + ", asked at " + askedAt + ", got at " + grantedAt;
    }
  }

  private final Timeline timeline;
  private final Map<Long, Attempt> byLength = new LinkedHashMap<>();
  private final List<Attempt> granted = new ArrayList<>();
  private final List<Attempt> holding = new ArrayList<>();
  private final List<String> violations = new ArrayList<>();
  private int orderedPairs;

  LeaseChecker(Timeline timeline) {
    this.timeline = timeline;
  }

  Attempt asked(SimClient client, String name, Duration length) {
    Attempt attempt = new Attempt(client, name, length, timeline.now());
    byLength.put(length.toMillis(), attempt);
    return attempt;
  }

  void observe(SemaphoreState state) {
    for (LeaseEntry claim : state.entries()) {
      Attempt attempt = byLength.get((long) claim.leaseMillis());
      attempt.seenWaitingAt = Math.min(attempt.seenWaitingAt, timeline.now());
    }
  }

  /** Only a grant adds a client that believes it holds, so this is the time to count them. */
  void granted(Attempt attempt, Lease lease, int permits) {
    attempt.lease = lease;
    attempt.grantedAt = timeline.now();
    granted.add(attempt);
    List<Attempt> others =
        holding.stream().filter(e -> e.name.equals(attempt.name) && e.believesItHolds()).toList();
    if (lease.isHeld()) {
      holding.add(attempt);
      if (others.size() >= permits) {
        violations.add(attempt + " holds beside " + others);
      }
    }
  }

  void releasing(Attempt attempt) {
    holding.remove(attempt);
  }

  void check() {
    for (Attempt first : granted) {
      // An attempt that took less than a lease cannot have lost its place meanwhile.
      if (first.grantedAt - first.askedAt < first.length.toNanos()) {
        granted.forEach(second -> checkOrder(first, second));
      }
    }
    assertThat(violations).isEmpty();
  }

  int grants() {
    return granted.size();
  }

  long losses() {
    return granted.stream().filter(attempt -> attempt.lease.lost().isDone()).count();
  }

  /** How often one attempt was known to be waiting when another began. */
  int orderedPairs() {
    return orderedPairs;
  }

  private void checkOrder(Attempt first, Attempt second) {
    if (first.name.equals(second.name)
        && first.seenWaitingAt < second.askedAt
        && second.askedAt < first.grantedAt) {
      orderedPairs++;
      if (second.lease.token() < first.lease.token()) {
        violations.add(second + " overtook " + first);
      }
    }
  }
}
