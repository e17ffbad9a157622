package io.quorate.construction.internal.maintenance;

import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TimedLease;
import io.quorate.construction.internal.type.ObjectTypes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Ends the leases of dead holders even if nobody waits for them, with one {@link LeaseExpirer} for
 * each object that has leases. Each node has a reaper, and so has each client on Cassandra.
 */
public final class LeaseReaper {
  /** With a long name, an object takes some kilobytes. A lease takes about a hundred bytes. */
  private static final int MAX_OBJECTS = 50_000;

  private static final int MAX_LEASES = 200_000;

  private final BackgroundCalls calls;
  private final Map<String, LeaseExpirer> expirers = new HashMap<>();

  /** Invariant: the sum of the expirers' sizes. */
  private int leases;

  private boolean closed;

  public LeaseReaper(BackgroundCalls calls) {
    this.calls = calls;
  }

  /**
   * Times the leases of an object's latest known state. Returns false if there is no room for them.
   */
  public boolean observe(String name, ObjectState state) {
    List<TimedLease> found = closed ? List.of() : ObjectTypes.of(state).leases(state);
    LeaseExpirer expirer = expirers.remove(name);
    leases -= expirer == null ? 0 : expirer.size();
    boolean fits = expirers.size() < MAX_OBJECTS && leases + found.size() <= MAX_LEASES;
    if (!found.isEmpty() && fits) {
      if (expirer == null) {
        expirer = new LeaseExpirer(calls, name, read -> observe(name, read));
      }
      expirer.observe(state.type(), found);
      expirers.put(name, expirer);
      leases += found.size();
    } else if (expirer != null) {
      expirer.clear();
    }
    return found.isEmpty() || fits;
  }

  public void close() {
    closed = true;
    expirers.values().forEach(LeaseExpirer::clear);
    expirers.clear();
    leases = 0;
  }
}
