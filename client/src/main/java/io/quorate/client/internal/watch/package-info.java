/**
 * Watches on Quorate's own nodes. Members send hints that a name has changed, and the client then
 * reads the name as it would for any call. All of it runs on the event loop.
 *
 * <p>Read {@code ActiveWatch} first. Key-value watches, locks and queues each implement {@code
 * WatchListener}.
 */
@NullMarked
package io.quorate.client.internal.watch;

import org.jspecify.annotations.NullMarked;
