/** Internal. */
@NullMarked
package io.quorate.server.internal.watch;

import org.jspecify.annotations.NullMarked;
