/**
 * Atomic read/write registers, which are the only shared memory that the algorithms in the packages
 * below assume. Start at {@link Memory}, which hands out {@link Register}s by name. A {@link Codec}
 * lets their values leave the JVM.
 */
@NullMarked
package io.quorate.primitives;

import org.jspecify.annotations.NullMarked;
