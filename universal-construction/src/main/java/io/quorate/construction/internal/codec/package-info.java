/**
 * Internal: reads a user's state through its codec, and writes its successor without losing
 * anything. Start with {@code StoredState}.
 */
@NullMarked
package io.quorate.construction.internal.codec;

import org.jspecify.annotations.NullMarked;
