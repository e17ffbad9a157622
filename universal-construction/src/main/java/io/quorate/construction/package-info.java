/** Linearizable shared objects of any sequential type. Start at {@link SharedObject}. */
@NullMarked
package io.quorate.construction;

import org.jspecify.annotations.NullMarked;
