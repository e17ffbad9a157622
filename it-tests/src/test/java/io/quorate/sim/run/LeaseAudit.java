package io.quorate.sim.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Lease;
import io.quorate.construction.internal.lease.Claim;
import io.quorate.construction.internal.lease.Line;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.Timeline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Checks, in true simulated time, who believes that they hold, and who was served first. */
final class LeaseAudit {
  /** One bid. Its times are the largest long until they have come. */
  static final class Entry {
    private final SimClient client;
    private final String name;
    private final Duration length;
    private final long askedAt;
    private long seenInLineAt = Long.MAX_VALUE;
    private long grantedAt = Long.MAX_VALUE;
    private Lease lease;

    private Entry(SimClient client, String name, Duration length, long askedAt) {
      this.client = client;
      this.name = name;
      this.length = length;
      this.askedAt = askedAt;
    }

    /** One that runs believes it until it is told. Any other would have to ask its clock. */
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
  private final Map<Long, Entry> byLength = new LinkedHashMap<>();
  private final List<Entry> granted = new ArrayList<>();
  private final List<Entry> holding = new ArrayList<>();
  private final List<String> violations = new ArrayList<>();
  private int orderedPairs;

  LeaseAudit(Timeline timeline) {
    this.timeline = timeline;
  }

  Entry asked(SimClient client, String name, Duration length) {
    Entry entry = new Entry(client, name, length, timeline.now());
    byLength.put(length.toMillis(), entry);
    return entry;
  }

  void saw(Line line) {
    for (Claim claim : line.claims()) {
      Entry entry = byLength.get((long) claim.leaseMillis());
      entry.seenInLineAt = Math.min(entry.seenInLineAt, timeline.now());
    }
  }

  /** The number of believers rises only here, so this is the time to count them. */
  void granted(Entry entry, Lease lease, int permits) {
    entry.lease = lease;
    entry.grantedAt = timeline.now();
    granted.add(entry);
    List<Entry> others =
        holding.stream().filter(e -> e.name.equals(entry.name) && e.believesItHolds()).toList();
    if (lease.isHeld()) {
      holding.add(entry);
      if (others.size() >= permits) {
        violations.add(entry + " holds beside " + others);
      }
    }
  }

  void releasing(Entry entry) {
    holding.remove(entry);
  }

  void check() {
    for (Entry first : granted) {
      // One that took less than a lease cannot have lost its place meanwhile.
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
    return granted.stream().filter(entry -> entry.lease.lost().isDone()).count();
  }

  /** How often one bid was known to wait when another began. */
  int orderedPairs() {
    return orderedPairs;
  }

  private void checkOrder(Entry first, Entry second) {
    if (first.name.equals(second.name)
        && first.seenInLineAt < second.askedAt
        && second.askedAt < first.grantedAt) {
      orderedPairs++;
      if (second.lease.token() < first.lease.token()) {
        violations.add(second + " overtook " + first);
      }
    }
  }
}
