/**
 * Internal: the one sequential type behind locks, elections and semaphores. Start with {@code
 * SemaphoreState}, and then {@code SemaphoreCommand}.
 */
@NullMarked
package io.quorate.construction.internal.type.semaphore;

import org.jspecify.annotations.NullMarked;
