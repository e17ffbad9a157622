/**
 * Locks made of registers alone, for a known set of processes. Start at {@link PetersonLock}, which
 * {@link LMutex} generalizes. A step is one read or write of a register.
 */
@NullMarked
package io.quorate.primitives.mutex;

import org.jspecify.annotations.NullMarked;
