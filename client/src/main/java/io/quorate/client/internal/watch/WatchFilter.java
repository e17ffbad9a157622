package io.quorate.client.internal.watch;

/** The names that a watch is about. */
public record WatchFilter(String text, boolean exact, long watcherId) {
  public static WatchFilter name(String name) {
    return new WatchFilter(name, true, 0);
  }

  public static WatchFilter prefix(String prefix) {
    return new WatchFilter(prefix, false, 0);
  }

  /** A lock's name, of whose states the watch may skip all that do not ring this bell. */
  public static WatchFilter forWaiter(String name, long watcherId) {
    return new WatchFilter(name, true, watcherId);
  }
}
