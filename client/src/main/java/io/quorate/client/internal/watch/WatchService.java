package io.quorate.client.internal.watch;

/** Starts watches, in the way that the backend allows. Only the loop may use it. */
public interface WatchService {
  WatchHandle watch(WatchFilter filter, WatchListener listener);
}
