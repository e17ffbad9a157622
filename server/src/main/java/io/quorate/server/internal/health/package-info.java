/**
 * Internal: what a node reports about itself, in probes, gauges and its log. Read {@code
 * HealthMonitor} first, which takes snapshots on the loop, and then {@code HealthProbes}, which
 * judges them.
 */
@NullMarked
package io.quorate.server.internal.health;

import org.jspecify.annotations.NullMarked;
