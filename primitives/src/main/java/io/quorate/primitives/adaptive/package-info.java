/**
 * Registers and small names for processes that nobody listed, in space linear in the number k of
 * those that take part. A step is one read or write of a register.
 *
 * <p>After Delporte-Gallet, Fauconnier, Gafni and Lamport, <i>Adaptive Register Allocation with a
 * Linear Number of Registers</i>. Start at {@link Gfx}. Each of these then builds on the one
 * before: {@link SnapShot}, {@link SingleWriterRegisters}, {@link AdaptiveRenaming}, {@link
 * RegisterAllocation}. The progress guarantees assume that only finitely many processes ever
 * arrive.
 */
@NullMarked
package io.quorate.primitives.adaptive;

import org.jspecify.annotations.NullMarked;
