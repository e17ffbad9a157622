package io.quorate.bench.workload;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.Nodes;
import io.quorate.bench.result.Capacity;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Fills a cluster, and times the restart of a node that was killed. */
public final class CapacityTrial {
  public static final int HEAP_MIB = 512;

  private CapacityTrial() {}

  /** The deployment's nodes must have heaps of {@link #HEAP_MIB}. */
  public static Capacity run(Deployment deployment, int count) {
    Nodes nodes = deployment.nodes().orElseThrow();
    try (Driver client = deployment.connect(0)) {
      Fixture.awaitAnswer(client, deployment);
      long start = System.nanoTime();
      Keys keys = Keys.create(client, deployment.prefix() + "k", count);
      double loadSeconds = secondsSince(start);
      nodes.checkAlive();
      double resident =
          IntStream.range(0, Nodes.COUNT).mapToDouble(n -> peakMib(nodes.pid(n))).max().orElse(0);

      nodes.kill(0);
      double disk = sizeMib(nodes.data(0));
      start = System.nanoTime();
      nodes.restart(0);
      double restartSeconds = secondsSince(start);

      // With another node gone, every read needs an answer from the one that restarted.
      nodes.kill(1);
      return new Capacity(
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
