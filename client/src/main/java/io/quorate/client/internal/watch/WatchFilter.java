package io.quorate.client.internal.watch;

/**
 * The names that a watch covers.
 *
 * @param text a name if {@code exact}, and otherwise a prefix
 * @param watcherId identifies a lock's waiter to the nodes, or is 0
 */
public record WatchFilter(String text, boolean exact, long watcherId) {
  public static WatchFilter name(String name) {
    return new WatchFilter(name, true, 0);
  }

  public static WatchFilter prefix(String prefix) {
    return new WatchFilter(prefix, false, 0);
  }

  /**
   * Watches a lock for one waiter. The watch may skip the states that do not concern this watcher
   * id.
   */
  public static WatchFilter forWaiter(String name, long watcherId) {
    return new WatchFilter(name, true, watcherId);
  }
}
