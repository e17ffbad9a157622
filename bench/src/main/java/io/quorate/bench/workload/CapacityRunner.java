package io.quorate.bench.workload;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.NodeProcesses;
import io.quorate.bench.result.CapacityResult;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Runs the capacity workload: fills a cluster, and times the restart of a node that was killed. */
public final class CapacityRunner {
  public static final int HEAP_MIB = 512;

  private CapacityRunner() {}

  /** The deployment's nodes must have heaps of {@link #HEAP_MIB}. */
  public static CapacityResult run(Deployment deployment, int count) {
    NodeProcesses nodes = deployment.nodes().orElseThrow();
    try (Driver client = deployment.connect(0)) {
      WorkloadFixture.awaitAnswer(client, deployment);
      long start = System.nanoTime();
      TrackedKeys keys = TrackedKeys.create(client, deployment.keyPrefix() + "k", count);
      double loadSeconds = secondsSince(start);
      nodes.checkAlive();
      double resident =
          IntStream.range(0, NodeProcesses.COUNT)
              .mapToDouble(n -> peakMib(nodes.pid(n)))
              .max()
              .orElse(0);

      nodes.kill(0);
      double disk = sizeMib(nodes.data(0));
      start = System.nanoTime();
      nodes.restart(0);
      double restartSeconds = secondsSince(start);

      // With another node gone, every read needs an answer from the one that restarted.
      nodes.kill(1);
      return new CapacityResult(
          count, HEAP_MIB, count / loadSeconds, restartSeconds, resident, disk, keys.check(client));
    }
  }

  private static double secondsSince(long start) {
    return (System.nanoTime() - start) / 1e9;
  }

  private static double peakMib(long pid) {
    try (Stream<String> status = Files.lines(Path.of("/proc", Long.toString(pid), "status"))) {
      return status
          .filter(line -> line.startsWith("VmHWM:"))
          .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) / 1024.0)
          .sum();
    } catch (IOException notLinux) {
      return 0;
    }
  }

  private static double sizeMib(Path directory) {
    try (Stream<Path> tree = Files.walk(directory)) {
      return tree.mapToLong(path -> path.toFile().length()).sum() / (double) (1 << 20);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
