/** Internal. */
@NullMarked
package io.quorate.construction.internal.maintenance;

import org.jspecify.annotations.NullMarked;
