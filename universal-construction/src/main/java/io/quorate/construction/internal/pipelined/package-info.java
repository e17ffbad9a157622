/**
 * Internal: the pipelined universal construction, as state machines without I/O, clocks or threads.
 * Start with {@code Proposer}, which is the protocol, and then {@code Delegator}, which has a
 * helper node run it.
 *
 * <p>A {@code Participant} keeps an {@code ObjectQueue} of calls for each name. The calls that wait
 * together become a {@code Batch}, which is committed as one {@code Proposal}. {@code Receipts}
 * make a retry apply it only once.
 */
@NullMarked
package io.quorate.construction.internal.pipelined;

import org.jspecify.annotations.NullMarked;
