/**
 * Internal: what a node does for objects when no client comes back to them. It deletes expired
 * keys, purges tombstones, ends dead holders' leases and cleans up queues. Read {@code
 * ObjectMaintenance} first.
 */
@NullMarked
package io.quorate.server.internal.maintenance;

import org.jspecify.annotations.NullMarked;
