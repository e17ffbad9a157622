/** Internal: the one sequential type behind locks, elections and semaphores. */
@NullMarked
package io.quorate.construction.internal.type.semaphore;

import org.jspecify.annotations.NullMarked;
