/**
 * One-shot consensus. Start at {@link Consensus}, and then read {@link RacingConsensus}, which
 * needs only registers and no list of the processes. It is built from {@link Grafarius} and {@link
 * Racing}, and those from {@link Splitter} and {@link AdaptiveCollect}. The other implementations
 * are wait-free, and need an object that is stronger than a register.
 *
 * <p>A step is one access to a register or to such an object.
 */
@NullMarked
package io.quorate.primitives.consensus;

import org.jspecify.annotations.NullMarked;
