/**
 * Internal: the event loop on which every protocol runs, and small tools for code on it. Start with
 * {@code EventLoop}, which is how a state machine gets its time and its randomness.
 */
@NullMarked
package io.quorate.construction.internal.loop;

import org.jspecify.annotations.NullMarked;
