/** Internal: what a node shows of itself, in probes, gauges and its log. */
@NullMarked
package io.quorate.server.internal.health;

import org.jspecify.annotations.NullMarked;
