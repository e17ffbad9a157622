package io.quorate.cli;

import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;

/** Tells on standard error how far long work has come. Short work prints nothing. */
final class CountPrinter implements LongConsumer {
  private static final long INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final Terminal terminal;
  private final String verb;
  private long lastNanos = System.nanoTime();

  CountPrinter(Terminal terminal, String verb) {
    this.terminal = terminal;
    this.verb = verb;
  }

  @Override
  public void accept(long count) {
    long now = System.nanoTime();
    if (now - lastNanos >= INTERVAL_NANOS) {
      lastNanos = now;
      terminal.printError(verb + " " + count + " so far");
    }
  }
}
