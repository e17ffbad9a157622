/** Internal. */
@NullMarked
package io.quorate.server.internal.node;

import org.jspecify.annotations.NullMarked;
