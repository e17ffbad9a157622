package io.quorate.client.internal.hints;

import io.quorate.construction.internal.cell.Cancellable;

/** A running watch. It belongs to the loop. */
public interface Watch extends Cancellable {
  /** Tells it that its observer has room again. */
  void resume();
}
