/**
 * Internal: the first-in, first-out queue, as sequential types. Start with {@code QueueState}, and
 * then {@code QueueCommand}.
 *
 * <p>Every call is one command on the object under the queue's own name, its <em>root</em>, and is
 * linearized there. The root holds only the newest items. A full {@code Segment} is first
 * <em>closed</em> in the root, then <em>sealed</em> into an object of its own, and only then
 * dropped from the root. Once it is drained, the root lists it as pending delete until it has been
 * deleted. So the root always names the work that is left, and anybody may do that work, any number
 * of times.
 */
@NullMarked
package io.quorate.construction.internal.type.queue;

import org.jspecify.annotations.NullMarked;
