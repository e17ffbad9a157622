/** Internal: how a node becomes a member and ceases to be one, without I/O, clocks or threads. */
@NullMarked
package io.quorate.server.internal.membership;

import org.jspecify.annotations.NullMarked;
