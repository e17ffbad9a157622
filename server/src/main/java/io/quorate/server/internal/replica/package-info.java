/** Internal: the replica and its membership, without I/O, clocks or threads. */
@NullMarked
package io.quorate.server.internal.replica;

import org.jspecify.annotations.NullMarked;
