/**
 * A queue and an array with multiple assignment, each built on a {@code SharedObject}. Neither has
 * a wait-free implementation from registers. Start at {@link SharedQueue}.
 */
@NullMarked
package io.quorate.construction.objects;

import org.jspecify.annotations.NullMarked;
