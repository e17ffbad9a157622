package io.quorate.cassandra.internal;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.lease.Errands;
import io.quorate.construction.internal.lease.LeaseType;
import io.quorate.construction.internal.lease.Line;
import io.quorate.construction.internal.lease.Lookout;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.pipelined.Proposals;
import io.quorate.construction.internal.types.Header;
import io.quorate.construction.internal.types.State;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Ends the leases of dead holders, as Quorate's own nodes would. A client times every line that it
 * has come across, until that is empty. So a try that a dead holder turns away, or a look at a dead
 * leader, frees the name one lease later. Nobody may end a lease sooner, whatever its clock says.
 */
final class Sentry {
  /** In claims, of about a hundred bytes. Beyond it, the lines that were seen longest ago go. */
  private static final int MAX_WEIGHT = 100_000;

  private static final int LINE_WEIGHT = 10;

  private final Loop loop;
  private final Participant participant;
  private final Map<String, Lookout> lookouts = new LinkedHashMap<>();
  private int weight;

  Sentry(Loop loop, Participant participant) {
    this.loop = loop;
    this.participant = participant;
  }

  void saw(String name, Cell proposal) {
    Header header = proposal.isEmpty() ? null : Header.read(ByteBuffer.wrap(proposal.value()));
    boolean isLine = header != null && LeaseType.covers(header.type());
    State state = isLine ? Proposals.stateOf(proposal) : null;
    track(name, state == null ? null : Line.of(state));
  }

  void close() {
    List.copyOf(lookouts.keySet()).forEach(name -> track(name, null));
  }

  private void track(String name, @Nullable Line line) {
    Lookout lookout = lookouts.remove(name);
    if (lookout != null) {
      weight -= LINE_WEIGHT + lookout.size();
    }
    if (line == null || line.claims().isEmpty()) {
      if (lookout != null) {
        lookout.clear();
      }
      return;
    }
    if (lookout == null) {
      lookout = new Lookout(new Errands(loop, participant, name), found -> track(name, found));
    }
    lookout.saw(line);
    lookouts.put(name, lookout);
    weight += LINE_WEIGHT + lookout.size();
    while (weight > MAX_WEIGHT) {
      track(lookouts.keySet().iterator().next(), null);
    }
  }
}
