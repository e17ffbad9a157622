package io.quorate.client.internal.watch;

/** Starts watches. It belongs to the loop. */
public interface WatchService {
  WatchHandle watch(WatchFilter filter, WatchListener listener);
}
