package io.quorate.cassandra.internal;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.LeaseExpirer;
import io.quorate.construction.internal.maintenance.SemaphoreCalls;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.pipelined.ProposalCodec;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import io.quorate.construction.internal.type.semaphore.SemaphoreType;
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
final class ClientLeaseReaper {
  /** In claims, of about a hundred bytes. Beyond it, the lines that were seen longest ago go. */
  private static final int MAX_WEIGHT = 100_000;

  private static final int LINE_WEIGHT = 10;

  private final EventLoop loop;
  private final Participant participant;
  private final Map<String, LeaseExpirer> lookouts = new LinkedHashMap<>();
  private int weight;

  ClientLeaseReaper(EventLoop loop, Participant participant) {
    this.loop = loop;
    this.participant = participant;
  }

  void onProposal(String name, Cell proposal) {
    StateHeader header =
        proposal.isEmpty() ? null : StateHeader.read(ByteBuffer.wrap(proposal.value()));
    boolean isLine = header != null && SemaphoreType.isSemaphoreType(header.type());
    ObjectState state = isLine ? ProposalCodec.stateOf(proposal) : null;
    track(name, state == null ? null : SemaphoreState.of(state));
  }

  void close() {
    List.copyOf(lookouts.keySet()).forEach(name -> track(name, null));
  }

  private void track(String name, @Nullable SemaphoreState line) {
    LeaseExpirer lookout = lookouts.remove(name);
    if (lookout != null) {
      weight -= LINE_WEIGHT + lookout.size();
    }
    if (line == null || line.entries().isEmpty()) {
      if (lookout != null) {
        lookout.clear();
      }
      return;
    }
    if (lookout == null) {
      lookout =
          new LeaseExpirer(
              new SemaphoreCalls(loop, participant, name), found -> track(name, found));
    }
    lookout.observe(line);
    lookouts.put(name, lookout);
    weight += LINE_WEIGHT + lookout.size();
    while (weight > MAX_WEIGHT) {
      track(lookouts.keySet().iterator().next(), null);
    }
  }
}
