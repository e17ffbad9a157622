/** Internal. */
@NullMarked
package io.quorate.construction.internal.loop;

import org.jspecify.annotations.NullMarked;
