/** Internal. */
@NullMarked
package io.quorate.construction.internal.type.value;

import org.jspecify.annotations.NullMarked;
