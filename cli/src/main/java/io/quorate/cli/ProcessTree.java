package io.quorate.cli;

import static com.google.common.base.Preconditions.checkArgument;

import io.quorate.client.internal.wire.Strings;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * The command that {@code quorate lock} runs, and all processes that it starts. The command
 * inherits this process's standard streams.
 */
final class ProcessTree {
  /**
   * How often to look for new descendants. A process whose parent has died is nobody's descendant,
   * so each must be noted while its parent lives.
   */
  private static final long SCAN_INTERVAL_MILLIS = 500;

  private static final long EXIT_POLL_MILLIS = 10;

  private final Process root;

  /** Parents come first, so that none goes on to its next step when a child is stopped. */
  private final Set<ProcessHandle> processes = new LinkedHashSet<>();

  /** Starts the command, with one more variable in its environment. */
  ProcessTree(List<String> command, String variable, String value) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(command).inheritIO();
    builder.environment().put(variable, value);
    root = builder.start();
    processes.add(root.toHandle());
  }

  /**
   * Refuses a word that the system's encoding cannot represent. The JVM would silently pass a
   * question mark in its place.
   */
  static void checkEncodable(List<String> command) {
    Charset charset = Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));
    for (String word : command) {
      boolean encodable = charset.newEncoder().canEncode(word);
      checkArgument(
          encodable, "cannot pass on %s: it is not valid %s", Strings.quote(word), charset);
    }
  }

  void awaitExitOr(CompletableFuture<?> other) {
    CompletableFuture<?> either = CompletableFuture.anyOf(root.onExit(), other);
    while (!TimeLimit.await(either, SCAN_INTERVAL_MILLIS)) {
      scanDescendants();
    }
  }

  /** Sends SIGTERM to all, and SIGKILL to those that are left when {@code force} completes. */
  void stop(CompletableFuture<?> force) {
    scanDescendants();
    processes.forEach(ProcessHandle::destroy);
    while (!processes.isEmpty() && !TimeLimit.await(force, EXIT_POLL_MILLIS)) {
      scanDescendants();
    }
    scanDescendants();
    processes.forEach(ProcessHandle::destroyForcibly);
  }

  /** Waits for the command. One that a signal ended has 128 plus the signal's number. */
  int status() {
    return root.onExit().join().exitValue();
  }

  private void scanDescendants() {
    processes.removeIf(process -> !process.isAlive());
    Set<ProcessHandle> found = new LinkedHashSet<>();
    for (ProcessHandle process : processes) {
      if (!found.contains(process)) {
        process.descendants().forEach(found::add);
      }
    }
    processes.addAll(found);
  }
}
