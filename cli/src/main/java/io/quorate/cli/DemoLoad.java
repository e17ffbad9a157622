package io.quorate.cli;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.quorate.client.Codecs;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.Quorate;
import io.quorate.client.QuorateException;
import io.quorate.client.internal.grpc.NamedThreadFactory;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import java.time.Duration;
import java.util.BitSet;

/** The demo's clients, each drawing numbers from one shared dispenser as fast as it can. */
final class DemoLoad implements AutoCloseable {
  record Dispenser(int next) {}

  /**
   * The updates of one phase of the demo, and the longest time in which no client got an answer.
   */
  record Phase(long updates, Duration length, long longestPauseNanos) {
    @Override
    public String toString() {
      return "%,6d updates a second, longest pause %.1f ms"
          .formatted(updates * 1000 / length.toMillis(), longestPauseNanos / 1e6);
    }
  }

  /**
   * What became of the updates.
   *
   * @param lost numbers that were handed out again, because the first draw had been forgotten
   * @param doubled numbers that nobody got, because a draw was applied twice
   */
  record Audit(int drawn, int counted, int failed, int lost, int doubled) {
    /** A call whose outcome is unknown may have drawn a number, once, that nobody got. */
    static Audit of(BitSet numbers, int drawn, int counted, int failed, int unknown) {
      int missing = counted - numbers.get(0, counted).cardinality();
      return new Audit(
          drawn, counted, failed, drawn - numbers.cardinality(), Math.max(0, missing - unknown));
    }

    boolean isClean() {
      return drawn > 0 && drawn == counted && failed + lost + doubled == 0;
    }
  }

  private final String endpoints;
  private final NamedThreadFactory threads = new NamedThreadFactory("demo-client");
  private volatile boolean stopping;

  // These are guarded by this.
  private final BitSet numbers = new BitSet();
  private int drawn;
  private int failed;
  private int unknown;
  private long lastAnswer = System.nanoTime();
  private long longestPause;

  DemoLoad(String endpoints, int clients) {
    this.endpoints = endpoints;
    for (int i = 0; i < clients; i++) {
      threads.newThread(this::draw).start();
    }
  }

  /** Runs the event, and measures the clients for the given time from its start. */
  Phase measure(Duration length, Runnable event) throws InterruptedException {
    long start = System.nanoTime();
    int before;
    synchronized (this) {
      before = drawn;
      longestPause = 0;
    }
    event.run();
    NANOSECONDS.sleep(start + length.toNanos() - System.nanoTime());
    synchronized (this) {
      long now = System.nanoTime();
      return new Phase(
          drawn - before, Duration.ofNanos(now - start), Math.max(longestPause, now - lastAnswer));
    }
  }

  /** Compares what the stopped clients got with what a new client reads. */
  synchronized Audit audit() {
    try (Quorate quorate = Quorate.connect(endpoints)) {
      return Audit.of(numbers, drawn, dispenserOf(quorate).read().next(), failed, unknown);
    }
  }

  @Override
  public void close() {
    stopping = true;
    threads.join(Duration.ofSeconds(10));
  }

  private void draw() {
    try (Quorate quorate = Quorate.connect(endpoints)) {
      SharedObject<Dispenser> dispenser = dispenserOf(quorate);
      while (!stopping) {
        try {
          recordDraw(dispenser.invoke(d -> Transition.to(new Dispenser(d.next() + 1), d.next())));
        } catch (QuorateException e) {
          synchronized (this) {
            failed++;
            unknown += e instanceof OutcomeUnknownException ? 1 : 0;
          }
        }
      }
    }
  }

  private synchronized void recordDraw(int number) {
    long now = System.nanoTime();
    longestPause = Math.max(longestPause, now - lastAnswer);
    lastAnswer = now;
    numbers.set(number);
    drawn++;
  }

  private static SharedObject<Dispenser> dispenserOf(Quorate quorate) {
    return quorate.object("demo/dispenser", new Dispenser(0), Codecs.json(Dispenser.class));
  }
}
