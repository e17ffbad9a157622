/**
 * Consensus: from registers alone among processes that nobody listed, with its building blocks, and
 * wait-free from stronger objects. A step is one access to a register or to such an object.
 */
@NullMarked
package io.quorate.primitives.consensus;

import org.jspecify.annotations.NullMarked;
