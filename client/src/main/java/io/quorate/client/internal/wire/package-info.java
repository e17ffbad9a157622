/** Internal: how a change of members is decided, without I/O, clocks or threads. */
@NullMarked
package io.quorate.client.internal.wire;

import org.jspecify.annotations.NullMarked;
