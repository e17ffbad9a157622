package io.quorate.client.internal.watch;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.object.ObjectState;

/** Gets the events of one watch, on the loop, and never within the call that started it. */
public interface WatchListener {
  /**
   * Sees committed states only, in order for each name. An absent state comes only after a live
   * one, and its version means nothing.
   */
  void onState(String name, ObjectState state);

  /**
   * For a watch of a prefix: this name's state cannot be read, and the watch goes on without it.
   */
  default void onUnreadable(String name, String why) {}

  /** Whether the listener wants this live state. One that it does not want counts as absent. */
  default boolean matches(ObjectState live) {
    return true;
  }

  /**
   * For a watch of one name: a live, committed version that the listener has learnt in another way.
   */
  default long knownVersion() {
    return 0;
  }

  /**
   * For a waiter's watch: a committed state that a helper has sent unasked. It may be older than
   * those that were delivered before it.
   */
  default void onPushed(ObjectState state) {}

  /** All that existed at the start, or when an outage ended, has been delivered. */
  default void onCurrent() {}

  /** No majority answers, so states may be stale until the next {@link #onCurrent}. */
  default void onCutOff(String why) {}

  /** The last event. */
  void onFailure(Outcome.Failure<?> failure);

  /** Hears how much memory the watch's names take. The watch may be cancelled within this call. */
  default void onMemoryUsage(long bytes) {}

  /**
   * While this is false, no more reads start and {@link #onCurrent} waits, so only a few more
   * events can follow. Call {@link WatchHandle#resume} when it is true again.
   */
  default boolean isReady() {
    return true;
  }
}
