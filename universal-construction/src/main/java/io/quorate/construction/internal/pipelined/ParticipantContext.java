package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.TicketGenerator;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * What the batches of one participant share.
 *
 * @param userCode runs the operations that may be slow
 * @param cachedTickets by name. It may drop any entry at any time. Invariant: whoever uses a ticket
 *     removes it, and only a commit puts one back. So a proposal that was lost or aborted is never
 *     followed by another value under its stamp.
 * @param onContested hears of each object that somebody else updated between two of our updates
 */
record ParticipantContext(
    EventLoop loop,
    QuorumClient quorum,
    TicketGenerator tickets,
    Executor userCode,
    Map<String, CachedTicket> cachedTickets,
    Consumer<String> onContested,
    ClientMetrics metrics) {}
