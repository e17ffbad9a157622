package io.quorate.cli;

import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Delays the JVM's exit after SIGINT, SIGTERM or SIGHUP until this is closed, so that a command can
 * clean up first.
 */
final class ShutdownSignal implements AutoCloseable {
  private final CompletableFuture<Void> arrived = new CompletableFuture<>();
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private final Thread hook = new Thread(this::onSignal, "quorate-signal");
  private @Nullable Thread waiting;
  private volatile OptionalInt status = OptionalInt.empty();

  ShutdownSignal() {
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /**
   * Waits for a server's end or for a signal, and stops the server in either case. A signal is the
   * normal way to stop a server, so the process then exits with 0.
   */
  static int serveUntil(CompletableFuture<?> ended, Runnable stop) {
    try (ShutdownSignal signal = new ShutdownSignal()) {
      try {
        CompletableFuture.anyOf(ended, signal.arrived).join();
      } finally {
        stop.run();
      }
      return signal.exitWith(ExitStatus.DONE);
    }
  }

  CompletableFuture<Void> arrived() {
    return arrived;
  }

  /** Runs a blocking call on this thread, and interrupts it if a signal arrives. */
  <T> T runInterruptibly(Supplier<T> wait) {
    setWaiting(Thread.currentThread());
    try {
      return wait.get();
    } finally {
      setWaiting(null);
      Thread.interrupted();
    }
  }

  /** Sets the status of an exit by signal, which is otherwise 128 plus its number. */
  int exitWith(int chosen) {
    status = OptionalInt.of(chosen);
    return chosen;
  }

  /**
   * Lets the exit go on. If a signal has arrived this never returns, so that the main thread cannot
   * exit first with another status.
   */
  @Override
  public void close() {
    closed.complete(null);
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException exiting) {
      new CompletableFuture<Void>().join();
    }
  }

  private void onSignal() {
    arrived.complete(null);
    interruptIfSignalled();
    closed.join();
    status.ifPresent(Runtime.getRuntime()::halt);
  }

  private synchronized void setWaiting(@Nullable Thread thread) {
    waiting = thread;
    interruptIfSignalled();
  }

  private synchronized void interruptIfSignalled() {
    if (waiting != null && arrived.isDone()) {
      waiting.interrupt();
    }
  }
}
