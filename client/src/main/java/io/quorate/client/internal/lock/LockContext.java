package io.quorate.client.internal.lock;

import io.quorate.client.internal.call.PendingCleanups;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import java.util.function.Supplier;

/**
 * The parts of a client that all its {@link LockSession}s use.
 *
 * @param timeoutCause explains to a user why the cluster does not answer
 */
record LockContext(
    BackgroundCalls calls,
    WatchService watches,
    PendingCleanups cleanups,
    Supplier<String> timeoutCause) {

  EventLoop loop() {
    return calls.loop();
  }
}
