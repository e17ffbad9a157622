/** Internal: how a client waits for leases and keeps them. All of it belongs to the loop. */
@NullMarked
package io.quorate.client.internal.lock;

import org.jspecify.annotations.NullMarked;
