/** Internal: the one sequential type behind locks, elections and semaphores. */
@NullMarked
package io.quorate.construction.internal.lease;

import org.jspecify.annotations.NullMarked;
