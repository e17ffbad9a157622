package io.quorate.sim.world;

import java.time.Duration;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/**
 * The simulator's clock and event queue, and its only source of randomness. One seed gives one
 * sequence of events.
 */
public final class Timeline {
  /** More events than this at one instant mean that some task reschedules itself for ever. */
  private static final int MAX_EVENTS_PER_INSTANT = 1_000_000;

  private record Event(long time, long order, Runnable task) implements Comparable<Event> {
    @Override
    public int compareTo(Event other) {
      return time != other.time ? Long.compare(time, other.time) : Long.compare(order, other.order);
    }
  }

  private final PriorityQueue<Event> events = new PriorityQueue<>();
  private final SplittableRandom random;
  private long now;
  private long eventsScheduled;
  private long eventsRun;
  private int eventsAtThisInstant;

  public Timeline(long seed) {
    this.random = new SplittableRandom(seed);
  }

  public long now() {
    return now;
  }

  /** The number of events so far, which tests use as a measure of CPU work. */
  public long eventsRun() {
    return eventsRun;
  }

  public SplittableRandom random() {
    return random;
  }

  public boolean chance(double probability) {
    return probability > 0 && random.nextDouble() < probability;
  }

  public <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** A random duration between the bounds, of which each order of magnitude is equally likely. */
  public long logUniform(long minNanos, long maxNanos) {
    return minNanos == maxNanos
        ? minNanos
        : (long) (minNanos * StrictMath.pow((double) maxNanos / minNanos, random.nextDouble()));
  }

  public void schedule(long nanos, Runnable task) {
    events.add(new Event(now + nanos, eventsScheduled++, task));
  }

  public void runFor(Duration time) {
    runUntil(() -> false, time);
  }

  /** Returns whether the condition came true within the time. */
  public boolean runUntil(BooleanSupplier condition, Duration time) {
    long end = now + time.toNanos();
    while (!condition.getAsBoolean()) {
      if (events.isEmpty() || events.peek().time() > end) {
        now = end;
        return false;
      }
      Event event = events.remove();
      eventsAtThisInstant = event.time() == now ? eventsAtThisInstant + 1 : 0;
      if (eventsAtThisInstant > MAX_EVENTS_PER_INSTANT) {
        throw new AssertionError("a busy loop at " + now + " ns");
      }
      now = event.time();
      eventsRun++;
      event.task().run();
    }
    return true;
  }
}
