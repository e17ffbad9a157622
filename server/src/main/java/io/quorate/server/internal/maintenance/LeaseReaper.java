package io.quorate.server.internal.maintenance;

import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.LeaseExpirer;
import io.quorate.construction.internal.maintenance.SemaphoreCalls;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import io.quorate.construction.internal.type.semaphore.SemaphoreType;
import java.util.HashMap;
import java.util.Map;

/** Ends the leases that nobody renews, so that a dead holder's lock is free with nobody waiting. */
public final class LeaseReaper implements TypeMaintenance {
  /** With long names, a line takes some kilobytes. A claim takes about a hundred bytes. */
  private static final int MAX_LINES = 50_000;

  private static final int MAX_CLAIMS = 200_000;

  private final EventLoop loop;
  private final Participant participant;
  private final Map<String, LeaseExpirer> lookouts = new HashMap<>();
  private int claims;

  public LeaseReaper(EventLoop loop, Participant participant) {
    this.loop = loop;
    this.participant = participant;
  }

  /** A tombstone tells that a line has emptied. */
  @Override
  public boolean handles(String type) {
    return type.isEmpty() || SemaphoreType.isSemaphoreType(type);
  }

  @Override
  public boolean onObject(String name, ObjectState state) {
    SemaphoreState line = SemaphoreState.of(state);
    return line == null || track(name, line);
  }

  private boolean track(String name, SemaphoreState line) {
    LeaseExpirer lookout = lookouts.remove(name);
    claims -= lookout == null ? 0 : lookout.size();
    int size = line.entries().size();
    boolean fits = lookouts.size() < MAX_LINES && claims + size <= MAX_CLAIMS;
    if (size > 0 && fits) {
      if (lookout == null) {
        lookout =
            new LeaseExpirer(
                new SemaphoreCalls(loop, participant, name), found -> track(name, found));
      }
      lookout.observe(line);
      lookouts.put(name, lookout);
      claims += size;
    } else if (lookout != null) {
      lookout.clear();
    }
    return size == 0 || fits;
  }
}
