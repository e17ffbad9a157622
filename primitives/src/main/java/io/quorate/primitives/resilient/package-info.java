/**
 * Agreement and renaming for a known number n of processes, numbered from 0, some of which crash.
 * Start at {@link SetAgreement}.
 *
 * <p>The <i>contention</i> is the number of processes that have started. A crash is
 * <i>λ-constrained</i> if it happens while the contention is at most λ, and such crashes are
 * cheaper to survive than those that may happen at any time. Too many crashes, or a correct process
 * that never takes part, can make the others wait for ever, but never make an answer wrong. A step
 * is one read or write of a register.
 *
 * <p>After Durand, Raynal and Taubenfeld, <i>Set Agreement and Renaming in the Presence of
 * Contention-Related Crash Failures</i>.
 */
@NullMarked
package io.quorate.primitives.resilient;

import org.jspecify.annotations.NullMarked;
