package io.quorate.client.internal.watch;

import io.quorate.construction.internal.loop.Cancellable;

/** A running watch. It belongs to the loop. */
public interface WatchHandle extends Cancellable {
  /** Tells it that its observer has room again. */
  void resume();
}
