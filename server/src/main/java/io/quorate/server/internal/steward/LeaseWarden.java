package io.quorate.server.internal.steward;

import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.lease.Errands;
import io.quorate.construction.internal.lease.LeaseType;
import io.quorate.construction.internal.lease.Line;
import io.quorate.construction.internal.lease.Lookout;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.types.State;
import java.util.HashMap;
import java.util.Map;

/** Ends the leases that nobody renews, so that a dead holder's lock is free with nobody waiting. */
final class LeaseWarden implements Duty {
  /** With long names, a line takes some kilobytes. A claim takes about a hundred bytes. */
  private static final int MAX_LINES = 50_000;

  private static final int MAX_CLAIMS = 200_000;

  private final Loop loop;
  private final Participant participant;
  private final Map<String, Lookout> lookouts = new HashMap<>();
  private int claims;

  LeaseWarden(Loop loop, Participant participant) {
    this.loop = loop;
    this.participant = participant;
  }

  /** A tombstone tells that a line has emptied. */
  @Override
  public boolean covers(String type) {
    return type.isEmpty() || LeaseType.covers(type);
  }

  @Override
  public boolean saw(String name, State state) {
    Line line = Line.of(state);
    return line == null || track(name, line);
  }

  private boolean track(String name, Line line) {
    Lookout lookout = lookouts.remove(name);
    claims -= lookout == null ? 0 : lookout.size();
    int size = line.claims().size();
    boolean fits = lookouts.size() < MAX_LINES && claims + size <= MAX_CLAIMS;
    if (size > 0 && fits) {
      if (lookout == null) {
        lookout = new Lookout(new Errands(loop, participant, name), found -> track(name, found));
      }
      lookout.saw(line);
      lookouts.put(name, lookout);
      claims += size;
    } else if (lookout != null) {
      lookout.clear();
    }
    return size == 0 || fits;
  }
}
