/**
 * The classic universal construction, on plain atomic registers. Start at {@code Participant},
 * which is the paper's Algorithm 1. Not part of the supported API.
 */
@NullMarked
package io.quorate.construction.internal.classic;

import org.jspecify.annotations.NullMarked;
