package io.quorate.client;

import io.quorate.construction.SharedObject;

/**
 * A handle on a replicated object that runs the classic construction. It pins a few registers on
 * the cluster, which closing it gives up. A handle that is never closed leaves them taken for good,
 * and each later call on the object a little slower.
 */
public interface ClassicHandle<S> extends SharedObject<S>, AutoCloseable {
  /**
   * Gives up the pins, if this is the client's last handle on the object. Call this before closing
   * the client.
   */
  @Override
  void close();
}
