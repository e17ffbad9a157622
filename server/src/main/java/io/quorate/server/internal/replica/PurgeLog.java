package io.quorate.server.internal.replica;

import com.google.common.base.Suppliers;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * The names that a replica has lately forgotten. A transaction that scans a prefix twice asks it
 * whether a name could have come and gone in between without leaving a tombstone.
 */
public final class PurgeLog {
  private static final int MAX_NAMES = 4096;

  /** Only the loop may draw a number, and the log may be made on another thread. */
  private final Supplier<Long> id;

  /** Newest first. */
  private final Deque<String> names = new ArrayDeque<>();

  private long count;

  PurgeLog(LongSupplier random) {
    this.id = Suppliers.memoize(random::getAsLong);
  }

  /** A random number. Counts can be compared only within one log, which ends with its process. */
  public long id() {
    return id.get();
  }

  /** How many names have been purged. */
  public long count() {
    return count;
  }

  /** What {@link #count} was after the latest purge that may have been under this prefix. */
  public long countAtLatestUnder(String prefix) {
    long at = count;
    for (Iterator<String> each = names.iterator();
        each.hasNext() && !each.next().startsWith(prefix); ) {
      at--;
    }
    return at;
  }

  void add(String name) {
    count++;
    names.addFirst(name);
    if (names.size() > MAX_NAMES) {
      names.removeLast();
    }
  }
}
