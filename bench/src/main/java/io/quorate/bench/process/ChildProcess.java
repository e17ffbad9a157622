package io.quorate.bench.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A process that this one started, with its output in a file. */
public final class ChildProcess implements AutoCloseable {
  private static final int LOG_TAIL_CHARS = 4000;

  private final Process process;
  private final Path log;

  private ChildProcess(Process process, Path log) {
    this.process = process;
    this.log = log;
  }

  /**
   * Starts a process. Its standard input stays open until this JVM ends, so a child that watches
   * its input can end with its parent.
   */
  public static ChildProcess start(List<String> command, Path log) {
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().keySet().removeIf(name -> name.startsWith("QUORATE_"));
    try {
      Files.createDirectories(log.toAbsolutePath().getParent());
      builder.redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
      return new ChildProcess(builder.start(), log);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot start " + command.get(0) + ": " + e.getMessage(), e);
    }
  }

  /** The command that runs a class on this JVM's Java and class path. */
  public static List<String> java(List<String> options, String mainClass) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("--enable-native-access=ALL-UNNAMED");
    command.add("-Dsun.misc.unsafe.memory.access=allow");
    command.addAll(options);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), mainClass));
    return command;
  }

  public Process process() {
    return process;
  }

  /** Sends SIGSTOP. */
  public void freeze() {
    signal("STOP");
  }

  /** Sends SIGCONT. */
  public void thaw() {
    signal("CONT");
  }

  /** Returns the end of the process's output. */
  public String log() {
    try {
      String text = new String(Files.readAllBytes(log), UTF_8);
      return text.substring(Math.max(0, text.length() - LOG_TAIL_CHARS));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends SIGKILL, and waits for the end. */
  @Override
  public void close() {
    process.destroyForcibly().onExit().orTimeout(30, SECONDS).join();
  }

  private void signal(String name) {
    // Java has no other way to send these, and the shell's kill needs no package.
    List<String> command = List.of("sh", "-c", "kill -" + name + " " + process.pid());
    if (!process.isAlive() || start(command, log).process.onExit().join().exitValue() != 0) {
      throw new IllegalStateException("cannot send SIG" + name + " to process " + process.pid());
    }
  }
}
