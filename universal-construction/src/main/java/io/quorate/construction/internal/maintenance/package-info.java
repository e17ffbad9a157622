/**
 * Internal: work on objects that no user waits for, such as ending the leases of dead holders and
 * deleting the drained segments of a queue. Clients and nodes run the same classes. Start with
 * {@code BackgroundCalls}, and then {@code LeaseExpirer}.
 */
@NullMarked
package io.quorate.construction.internal.maintenance;

import org.jspecify.annotations.NullMarked;
