/** Internal. */
@NullMarked
package io.quorate.server.internal.repair;

import org.jspecify.annotations.NullMarked;
