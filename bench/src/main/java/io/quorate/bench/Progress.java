package io.quorate.bench;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.quorum.Text;
import io.quorate.client.internal.runtime.Threads;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;

/** Prints each result as it comes, and on a terminal keeps a bar beneath the last. */
final class Progress implements AutoCloseable {
  private static final int BAR = 20;
  private static final int COLUMNS = 79;
  private static final String ERASE_LINE = "\r\u001b[K";

  private final PrintStream out;
  private final int steps;
  private final long start = System.nanoTime();
  private final ScheduledExecutorService clock =
      Executors.newSingleThreadScheduledExecutor(new Threads("bench-progress"));
  private boolean bar;
  private int done;
  private int doneAfterSystem;
  private String system = "";
  private String activity = "";

  Progress(PrintStream out, boolean bar, int steps) {
    this.out = out;
    this.bar = bar;
    this.steps = steps;
    var unused = clock.scheduleAtFixedRate(this::draw, 1, 1, SECONDS);
  }

  /** Steps that the system before did not take count as done. */
  synchronized void beginSystem(String title, int itsSteps) {
    done = doneAfterSystem;
    doneAfterSystem += itsSteps;
    system = title;
    activity = "";
    say(title);
  }

  synchronized void begin(String what) {
    activity = what;
    draw();
  }

  synchronized void end(String result) {
    done++;
    say("  " + result);
  }

  synchronized void say(String text) {
    erase();
    text.lines().map(Text::escape).forEach(out::println);
    draw();
  }

  @Override
  public synchronized void close() {
    clock.shutdownNow();
    erase();
    bar = false;
    out.flush();
  }

  private void erase() {
    if (bar) {
      out.print(ERASE_LINE);
    }
  }

  private synchronized void draw() {
    if (bar) {
      int filled = BAR * done / Math.max(1, steps);
      Duration spent = Duration.ofNanos(System.nanoTime() - start);
      String line =
          String.format(
              Locale.ROOT,
              "[%s%s] %d/%d %d:%02d %s: %s",
              "#".repeat(filled),
              "-".repeat(BAR - filled),
              done,
              steps,
              spent.toMinutes(),
              spent.toSecondsPart(),
              system,
              activity);
      out.print(ERASE_LINE + line.substring(0, Math.min(COLUMNS, line.length())));
      out.flush();
    }
  }
}
