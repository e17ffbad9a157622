/** Internal: the keys of the key-value store. Start with {@code ValueCommands}. */
@NullMarked
package io.quorate.construction.internal.type.value;

import org.jspecify.annotations.NullMarked;
