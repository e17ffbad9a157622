/** Internal: watches, on hints from the replicas and linearizable reads. */
@NullMarked
package io.quorate.client.internal.watch;

import org.jspecify.annotations.NullMarked;
