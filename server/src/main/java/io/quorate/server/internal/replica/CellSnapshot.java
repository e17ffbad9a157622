package io.quorate.server.internal.replica;

import io.quorate.construction.internal.loop.Cancellable;
import java.util.function.Consumer;

/** The cells that a store had at one moment. It is called on the loop. */
public interface CellSnapshot {
  /** See {@link CellStore#scan}. */
  Cancellable scan(ScanRequest scan, Consumer<ScanPage> then);

  /** Frees what the snapshot keeps. Scans that have begun still end, and no other may begin. */
  void release();
}
