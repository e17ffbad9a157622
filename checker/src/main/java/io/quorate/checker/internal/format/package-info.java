/**
 * Reads and writes history files: our own JSON Lines, and Jepsen's log, EDN and JSON. Start at
 * {@code HistoryReader}, which detects the format. Each Jepsen reader produces {@code
 * JepsenEvent}s, which {@code JepsenEventPairing} joins into calls.
 */
@NullMarked
package io.quorate.checker.internal.format;

import org.jspecify.annotations.NullMarked;
