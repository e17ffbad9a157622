package io.quorate.client.internal.watch;

import io.quorate.construction.internal.loop.Cancellable;

/** A running watch. Only the loop may use it. */
public interface WatchHandle extends Cancellable {
  /** Tells the watch that its listener is ready for more events. */
  void resume();
}
