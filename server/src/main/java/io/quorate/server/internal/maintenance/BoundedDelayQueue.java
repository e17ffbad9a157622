package io.quorate.server.internal.maintenance;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.LongConsumer;

/**
 * Runs an action for each name when its time comes, a few at once. Memory is bounded: the names
 * that are due last are dropped, and the owner has to find them on the disk again by then.
 */
final class BoundedDelayQueue {
  private static final long MAX_BYTES = 16 << 20;
  private static final int MAX_RUNNING = 32;
  private static final long MAX_DELAY_MICROS = SECONDS.toMicros(365L * 24 * 3600);

  /** Does the work for a name, and then runs the callback. */
  interface Action {
    void run(String name, Runnable then);
  }

  /** Its time counts from the queue's creation, because raw clock readings may wrap around. */
  private record Entry(long due, String name) {
    static final Comparator<Entry> ORDER =
        Comparator.comparingLong(Entry::due).thenComparing(Entry::name);

    long weight() {
      return 160 + 2L * name.length();
    }
  }

  private final EventLoop loop;
  private final Action action;
  private final LongConsumer onDropped;
  private final DeadlineTimer timer;
  private final long origin;
  private final Map<String, Entry> byName = new HashMap<>();
  private final NavigableSet<Entry> byTime = new TreeSet<>(Entry.ORDER);
  private long bytes;
  private int running;

  /**
   * Creates an empty queue.
   *
   * @param onDropped is told when a dropped name would have been due, on the loop's clock
   */
  BoundedDelayQueue(EventLoop loop, Action action, LongConsumer onDropped) {
    this.loop = loop;
    this.action = action;
    this.onDropped = onDropped;
    this.timer = new DeadlineTimer(loop, this::runDue);
    this.origin = loop.nanoTime();
  }

  boolean contains(String name) {
    return byName.containsKey(name);
  }

  void put(String name, long delayMicros) {
    remove(name);
    long delay = MICROSECONDS.toNanos(Math.max(0, Math.min(delayMicros, MAX_DELAY_MICROS)));
    Entry entry = new Entry(loop.nanoTime() - origin + delay, name);
    byName.put(name, entry);
    byTime.add(entry);
    bytes += entry.weight();
    while (bytes > MAX_BYTES) {
      Entry last = byTime.last();
      remove(last.name());
      onDropped.accept(origin + last.due());
    }
    scheduleFirst();
  }

  void remove(String name) {
    Entry entry = byName.isEmpty() ? null : byName.remove(name);
    if (entry != null) {
      byTime.remove(entry);
      bytes -= entry.weight();
    }
  }

  void clear() {
    byName.clear();
    byTime.clear();
    bytes = 0;
    timer.cancel();
  }

  private void runDue() {
    long now = loop.nanoTime() - origin;
    for (int room = MAX_RUNNING - running; room > 0; room--) {
      if (byTime.isEmpty() || byTime.first().due() > now) {
        break;
      }
      String name = byTime.first().name();
      remove(name);
      running++;
      action.run(name, this::finished);
    }
    scheduleFirst();
  }

  private void finished() {
    running--;
    scheduleFirst();
  }

  private void scheduleFirst() {
    if (!byTime.isEmpty() && running < MAX_RUNNING) {
      timer.fireNoLaterThan(origin + byTime.first().due());
    }
  }
}
