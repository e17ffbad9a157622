package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.TicketGenerator;
import io.quorate.construction.internal.help.HelperLink;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * What the batches of one participant share.
 *
 * @param userCode runs the operations that may be slow
 * @param cachedTickets by name. It may drop any entry at any time. Invariant: whoever uses a ticket
 *     removes it, and only a commit puts one back. So a proposal that was lost or aborted is never
 *     followed by another value under its stamp.
 * @param contention by name, for the objects on which this participant has met a rival
 * @param host null unless this is a helper's participant
 */
record ParticipantContext(
    EventLoop loop,
    QuorumClient quorum,
    TicketGenerator tickets,
    Executor userCode,
    Map<String, CachedTicket> cachedTickets,
    Map<String, Contention> contention,
    HelperLink helpers,
    CallNumbers callNumbers,
    @Nullable HelperHost host,
    ClientMetrics metrics) {

  boolean isHelper() {
    return host != null;
  }

  /** The record of an object's contention, which is made if there is none. */
  Contention contentionOn(String name) {
    return contention.computeIfAbsent(name, unused -> new Contention(loop));
  }

  /** The highest round that anybody is likely to have used on the object by now. */
  long estimatedRound(String name) {
    Contention known = contention.get(name);
    return Math.max(loop.wallMicros(), known == null ? 0 : known.estimatedRound() + 1);
  }
}
