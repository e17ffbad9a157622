/** Internal: a client's calls on queues, as state machines that belong to its loop. */
@NullMarked
package io.quorate.client.internal.queue;

import org.jspecify.annotations.NullMarked;
