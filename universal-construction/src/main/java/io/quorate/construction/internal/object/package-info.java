/** Internal: the sequential types, as operations on an object's state. */
@NullMarked
package io.quorate.construction.internal.object;

import org.jspecify.annotations.NullMarked;
