package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.quorate.bench.process.ChildProcess;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;

/** Checks that this machine has the tools and rights that a test needs. */
final class Prerequisites {
  private Prerequisites() {}

  /** Whether the command exists and succeeds. */
  static boolean runs(String... command) {
    Path log = Path.of("target", "faults", "commands.log");
    try (ChildProcess child = ChildProcess.start(List.of(command), log)) {
      return NodeProcesses.exitOf(child) == 0;
    } catch (UncheckedIOException missing) {
      return false;
    }
  }

  /** Skips the test on a machine that cannot run it, unless that machine is CI. */
  static void require(boolean available, String otherwise) {
    if ("true".equals(System.getenv("CI"))) {
      assertThat(available).as(otherwise).isTrue();
    }
    if (!available) {
      System.err.println("Skipping a test: " + otherwise);
    }
    assumeTrue(available, otherwise);
  }
}
