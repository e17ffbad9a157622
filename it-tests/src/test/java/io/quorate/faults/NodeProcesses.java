package io.quorate.faults;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.bench.process.ChildProcess;
import io.quorate.bench.process.ProcessCluster;
import io.quorate.cli.Main;
import io.quorate.client.Quorate;
import io.quorate.client.internal.grpc.NodeProbe;
import io.quorate.client.internal.wire.Address;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.storage.Directories;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Node processes under {@code target/faults}, where their logs stay when the test is over. */
final class NodeProcesses implements AutoCloseable {
  private static final List<String> QUICK_JVM =
      List.of(
          "-XX:TieredStopAtLevel=1",
          "-XX:+UseSerialGC",
          "-XX:-UsePerfData",
          "-XX:+UnlockDiagnosticVMOptions",
          "-XX:-BytecodeVerificationRemote",
          "-XX:+ExitOnOutOfMemoryError",
          "-Xmx256m");

  final Path directory;
  final ProcessCluster nodes;

  NodeProcesses(String name, int size) {
    this(name, size, UnaryOperator.identity());
  }

  NodeProcesses(String name, int size, UnaryOperator<Address> front) {
    directory = Path.of("target", "faults", name).toAbsolutePath();
    Directories.delete(directory);
    nodes = new ProcessCluster(java(Main.class), directory, size, front);
  }

  static List<String> java(Class<?> main, String... options) {
    return ChildProcess.java(concat(QUICK_JVM, List.of(options)), main.getName());
  }

  static List<String> concat(List<String> first, List<String> second) {
    List<String> both = new ArrayList<>(first);
    both.addAll(second);
    return both;
  }

  /** Returns a client whose timeout is so long that a slow machine never causes an error. */
  Quorate connect() {
    return Quorate.builder(nodes.endpoints()).timeout(Await.TIMEOUT).connect();
  }

  void awaitServing(int node) {
    nodes.await(node, NodeInfo.Standing.STANDING_SERVING);
  }

  /** Why the node says that it cannot serve; empty if it can. */
  String whyNotServing(int node) {
    try (NodeProbe prober = new NodeProbe()) {
      return prober.describe(nodes.listenAddress(node), Await.TIMEOUT).join().problem();
    }
  }

  /** Sends SIGTERM, and returns the exit status. */
  int terminate(int node) {
    // Process.destroy would also close the node's input, which is another way to stop it.
    assertThat(nodes.child(node).process().toHandle().destroy()).isTrue();
    return awaitExit(node);
  }

  int awaitExit(int node) {
    int status = exitOf(nodes.child(node));
    nodes.kill(node);
    return status;
  }

  static int exitOf(ChildProcess child) {
    return child
        .process()
        .onExit()
        .orTimeout(2 * Await.TIMEOUT.toSeconds(), SECONDS)
        .join()
        .exitValue();
  }

  /** Sends every SIGKILL before it waits for any. */
  void killAll() {
    all().forEach(node -> nodes.child(node).process().toHandle().destroyForcibly());
    all().forEach(nodes::kill);
  }

  Duration cpuOf(int node) {
    return nodes.child(node).process().info().totalCpuDuration().orElseThrow();
  }

  IntStream all() {
    return IntStream.range(0, nodes.size());
  }

  @Override
  public void close() {
    nodes.close();
    all().mapToObj(nodes::data).forEach(Directories::delete);
  }
}
