/**
 * Consensus among processes that nobody listed, and its building blocks, from registers alone.
 *
 * <p>After Sutra, Rivière and Felber, <i>Construction universelle d'objets partagés sans
 * connaissance des participants</i>. A step is one read or write of a register.
 */
@NullMarked
package io.quorate.primitives.consensus;

import org.jspecify.annotations.NullMarked;
