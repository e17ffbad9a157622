package io.quorate.bench;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.grpc.NamedThreadFactory;
import io.quorate.client.internal.wire.Strings;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;

/**
 * Prints each result as it comes. On a terminal it also keeps a progress bar below the last one.
 */
final class ProgressPrinter implements AutoCloseable {
  private static final int BAR_WIDTH = 20;
  private static final int COLUMNS = 79;
  private static final String ERASE_LINE = "\r\u001b[K";

  private final PrintStream out;
  private final int steps;
  private final long start = System.nanoTime();
  private final ScheduledExecutorService redrawTimer =
      Executors.newSingleThreadScheduledExecutor(new NamedThreadFactory("bench-progress"));
  private boolean showBar;
  private int done;
  private int doneAfterSystem;
  private String system = "";
  private String activity = "";

  ProgressPrinter(PrintStream out, boolean showBar, int steps) {
    this.out = out;
    this.showBar = showBar;
    this.steps = steps;
    var unused = redrawTimer.scheduleAtFixedRate(this::draw, 1, 1, SECONDS);
  }

  /** Announces the next system. Any steps that the previous one skipped count as done. */
  synchronized void beginSystem(String title, int systemSteps) {
    done = doneAfterSystem;
    doneAfterSystem += systemSteps;
    system = title;
    activity = "";
    print(title);
  }

  synchronized void beginStep(String what) {
    activity = what;
    draw();
  }

  synchronized void endStep(String result) {
    done++;
    print("  " + result);
  }

  synchronized void print(String text) {
    erase();
    text.lines().map(Strings::escape).forEach(out::println);
    draw();
  }

  @Override
  public synchronized void close() {
    redrawTimer.shutdownNow();
    erase();
    showBar = false;
    out.flush();
  }

  private void erase() {
    if (showBar) {
      out.print(ERASE_LINE);
    }
  }

  private synchronized void draw() {
    if (showBar) {
      int filled = BAR_WIDTH * done / Math.max(1, steps);
      Duration spent = Duration.ofNanos(System.nanoTime() - start);
      String line =
          String.format(
              Locale.ROOT,
              "[%s%s] %d/%d %d:%02d %s: %s",
              "#".repeat(filled),
              "-".repeat(BAR_WIDTH - filled),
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
