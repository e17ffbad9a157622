/**
 * The classic universal construction, on plain atomic registers. Each update is decided by one
 * consensus, called a lap. Start at {@code ClassicProcess}, which is the paper's Algorithm 1.
 * {@code RecyclingRacing} finds the consensus object of each lap, and reuses old ones. Not part of
 * the supported API.
 */
@NullMarked
package io.quorate.construction.internal.classic;

import org.jspecify.annotations.NullMarked;
