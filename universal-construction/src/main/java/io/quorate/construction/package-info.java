/** Linearizable shared objects of any sequential type. */
@NullMarked
package io.quorate.construction;

import org.jspecify.annotations.NullMarked;
