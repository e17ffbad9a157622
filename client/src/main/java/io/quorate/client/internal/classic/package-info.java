/**
 * Runs the classic, blocking universal construction on replicated registers. Unlike the rest of the
 * SDK, it works on its callers' threads.
 *
 * <p>Read {@code ClassicObjectHandle} first. {@code ClassicCombiner} merges one client's calls on
 * an object, and {@code ClassicTurnQueue} lets different clients take turns.
 */
@NullMarked
package io.quorate.client.internal.classic;

import org.jspecify.annotations.NullMarked;
