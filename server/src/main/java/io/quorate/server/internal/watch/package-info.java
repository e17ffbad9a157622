/**
 * Internal: the node's side of watches. A node sends only hints that a name may have changed, and
 * the client then reads that name from a majority. Read {@code HintSubscriber} first.
 */
@NullMarked
package io.quorate.server.internal.watch;

import org.jspecify.annotations.NullMarked;
