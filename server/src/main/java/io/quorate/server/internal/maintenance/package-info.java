/** Internal: what a node does for objects by itself, without I/O, clocks or threads. */
@NullMarked
package io.quorate.server.internal.maintenance;

import org.jspecify.annotations.NullMarked;
