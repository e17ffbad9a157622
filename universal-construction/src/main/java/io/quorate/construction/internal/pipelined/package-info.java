/** Internal: the pipelined construction, as state machines without I/O, clocks or threads. */
@NullMarked
package io.quorate.construction.internal.pipelined;

import org.jspecify.annotations.NullMarked;
