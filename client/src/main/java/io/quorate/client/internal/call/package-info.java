/**
 * The way of a call from a user's thread to the event loop, and of its result back.
 *
 * <p>Read {@code CallExecutor} first. A handle builds a {@code CallRequest} and gives it to the
 * executor, and {@code PendingCalls} starts it on the loop and enforces its deadline. {@code
 * ClientRuntime} and {@code Backend} are the seams at which the simulator and Cassandra plug in.
 */
@NullMarked
package io.quorate.client.internal.call;

import org.jspecify.annotations.NullMarked;
