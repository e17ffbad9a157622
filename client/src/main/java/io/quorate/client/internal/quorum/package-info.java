/** Internal: finding the replicas and collecting majorities, without I/O, clocks or threads. */
@NullMarked
package io.quorate.client.internal.quorum;

import org.jspecify.annotations.NullMarked;
