/**
 * Internal: what a caller and a helper node say to each other. Start with {@code HelpRequest}. The
 * caller's side is {@code pipelined.Delegator}, and the node's side is the server's {@code Helper}.
 */
@NullMarked
package io.quorate.construction.internal.help;

import org.jspecify.annotations.NullMarked;
