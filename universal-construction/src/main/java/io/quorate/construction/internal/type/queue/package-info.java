/**
 * Internal: the first-in, first-out queue, as sequential types.
 *
 * <p>Every call is one operation on the queue's {@code Root}, and is linearized there. The root
 * holds only the newest items. A full {@code Segment} is first <em>closed</em> in the root, then
 * <em>sealed</em> into an object of its own, and only then dropped from the root. Once drained it
 * is <em>doomed</em> in the root, then deleted, and only then struck off. So the root always names
 * the work that is left, and anybody may do it, any number of times.
 */
@NullMarked
package io.quorate.construction.internal.type.queue;

import org.jspecify.annotations.NullMarked;
