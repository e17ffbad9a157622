/**
 * The pipelined construction for the threads of one JVM. Start at {@code LocalObject}, which has
 * the fast paths and says how this differs from the construction on a cluster. {@code LocalCells}
 * has the safety argument, and {@code LocalUpdate} handles contention. Not part of the API.
 */
@NullMarked
package io.quorate.construction.internal.local;

import org.jspecify.annotations.NullMarked;
