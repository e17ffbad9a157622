package io.quorate.server.internal.steward;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.quorum.Alarm;
import io.quorate.construction.internal.cell.Loop;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.LongConsumer;

/**
 * Names that each need a chore at some time. It is bounded: what is due last is dropped, and has to
 * be found again on the disk by then.
 */
final class Agenda {
  private static final long MAX_BYTES = 16 << 20;
  private static final int AT_ONCE = 32;
  private static final long MAX_DELAY_MICROS = SECONDS.toMicros(365L * 24 * 3600);

  /** Does the chore for a name, and then runs the callback. */
  interface Chore {
    void run(String name, Runnable then);
  }

  /** Its time counts from the agenda's start, so that times can be compared. */
  private record Entry(long due, String name) {
    static final Comparator<Entry> ORDER =
        Comparator.comparingLong(Entry::due).thenComparing(Entry::name);

    long weight() {
      return 160 + 2L * name.length();
    }
  }

  private final Loop loop;
  private final Chore chore;
  private final LongConsumer onDropped;
  private final Alarm alarm;
  private final long origin;
  private final Map<String, Entry> byName = new HashMap<>();
  private final NavigableSet<Entry> byTime = new TreeSet<>(Entry.ORDER);
  private long bytes;
  private int running;

  /**
   * Creates an agenda.
   *
   * @param onDropped hears when a dropped name is due, on the loop's clock
   */
  Agenda(Loop loop, Chore chore, LongConsumer onDropped) {
    this.loop = loop;
    this.chore = chore;
    this.onDropped = onDropped;
    this.alarm = new Alarm(loop, this::runDue);
    this.origin = loop.nanoTime();
  }

  boolean has(String name) {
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
    ringForFirst();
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
    alarm.cancel();
  }

  private void runDue() {
    long now = loop.nanoTime() - origin;
    for (int room = AT_ONCE - running; room > 0; room--) {
      if (byTime.isEmpty() || byTime.first().due() > now) {
        break;
      }
      String name = byTime.first().name();
      remove(name);
      running++;
      chore.run(name, this::finished);
    }
    ringForFirst();
  }

  private void finished() {
    running--;
    ringForFirst();
  }

  private void ringForFirst() {
    if (!byTime.isEmpty() && running < AT_ONCE) {
      alarm.ringBy(origin + byTime.first().due());
    }
  }
}
