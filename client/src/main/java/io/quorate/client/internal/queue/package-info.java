/**
 * Internal: the client's side of queues. Read {@code ReplicatedQueue}, the user's handle, first,
 * and then {@code TakeBatcher}. The replicated state is a root and its sealed segments, which
 * {@link io.quorate.construction.internal.type.queue} describes.
 *
 * <p>The handle passes each call to the {@code QueueManager}. For each queue in use, that keeps an
 * {@code OfferBatcher}, which holds the client's offers in order, and a {@code TakeBatcher}, which
 * reads segments and waits for items. {@code UndeliveredItems} puts an item back if its user
 * stopped waiting while it was being taken.
 *
 * <p>The handle may be used from any thread. Everything behind it runs on the client's loop.
 */
@NullMarked
package io.quorate.client.internal.queue;

import org.jspecify.annotations.NullMarked;
