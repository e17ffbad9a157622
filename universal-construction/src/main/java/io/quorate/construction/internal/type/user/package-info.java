/** Internal. */
@NullMarked
package io.quorate.construction.internal.type.user;

import org.jspecify.annotations.NullMarked;
