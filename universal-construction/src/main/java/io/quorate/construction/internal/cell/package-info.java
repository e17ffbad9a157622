/**
 * Internal: what replicas store, and all that a client can ask of them. Start with {@code Cell} and
 * {@code Exchange}. {@code QuorumClient} sends an exchange to a majority, and {@code ObjectNames}
 * has the rules for names.
 */
@NullMarked
package io.quorate.construction.internal.cell;

import org.jspecify.annotations.NullMarked;
