/** Internal. */
@NullMarked
package io.quorate.construction.internal.call;

import org.jspecify.annotations.NullMarked;
