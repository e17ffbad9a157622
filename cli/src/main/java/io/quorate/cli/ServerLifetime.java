package io.quorate.cli;

import java.util.concurrent.CompletableFuture;

/** Keeps a server running until it fails, or until a signal asks it to stop. */
final class ServerLifetime {
  private ServerLifetime() {}

  /**
   * Waits for the end or for a signal, and stops the server in either case. A signal is the normal
   * way to stop a server, so the process then exits with 0.
   */
  static int await(CompletableFuture<?> ended, Runnable stop) {
    Thread onSignal =
        new Thread(
            () -> {
              stop.run();
              Runtime.getRuntime().halt(ExitStatus.DONE);
            });
    Runtime.getRuntime().addShutdownHook(onSignal);
    try {
      ended.join();
      return ExitStatus.DONE;
    } finally {
      stop.run();
      try {
        Runtime.getRuntime().removeShutdownHook(onSignal);
      } catch (IllegalStateException ignored) {
        // The hook is running, and ends the process.
      }
    }
  }
}
