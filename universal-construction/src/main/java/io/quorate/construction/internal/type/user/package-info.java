/**
 * Internal: objects of the types that users bring. Start with {@code UserOperations}, which runs a
 * user's function between a decoding and an encoding.
 */
@NullMarked
package io.quorate.construction.internal.type.user;

import org.jspecify.annotations.NullMarked;
