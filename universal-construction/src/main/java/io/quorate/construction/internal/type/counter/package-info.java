/** Internal. */
@NullMarked
package io.quorate.construction.internal.type.counter;

import org.jspecify.annotations.NullMarked;
