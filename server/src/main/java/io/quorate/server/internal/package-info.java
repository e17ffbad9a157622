/** Internal: a running node. */
@NullMarked
package io.quorate.server.internal;

import org.jspecify.annotations.NullMarked;
