package io.quorate.bench.process;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.grpc.NodeProbe;
import io.quorate.client.internal.wire.Address;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.node.Ports;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A Quorate cluster whose nodes are child processes on loopback, for the demo and for fault tests.
 */
public final class ProcessCluster implements AutoCloseable {
  private static final Duration START_TIMEOUT = Duration.ofSeconds(60);

  private final List<String> quorate;
  private final Path directory;
  private final List<Address> ports;
  private final List<Address> addresses;
  private final Map<Integer, ChildProcess> running = new ConcurrentHashMap<>();

  /**
   * Plans a cluster, and starts nothing yet.
   *
   * @param quorate the command line up to its subcommand
   */
  public ProcessCluster(List<String> quorate, Path directory, int nodes) {
    this(quorate, directory, nodes, UnaryOperator.identity());
  }

  /**
   * Plans a cluster behind proxies.
   *
   * @param front maps where each node listens to the address that the member list gives it
   */
  public ProcessCluster(
      List<String> quorate, Path directory, int nodes, UnaryOperator<Address> front) {
    this.quorate = quorate;
    this.directory = directory;
    this.ports = Stream.generate(Ports::free).limit(nodes).toList();
    this.addresses = ports.stream().map(front).toList();
  }

  /** Starts the nodes that are not running, and waits until all serve. */
  public void startAll() {
    IntStream.range(0, size()).filter(node -> !running.containsKey(node)).forEach(this::start);
    IntStream.range(0, size()).forEach(node -> await(node, NodeInfo.Standing.STANDING_SERVING));
  }

  public void start(int node) {
    start(node, quorate);
  }

  /** Starts a node with a command line of its own, up to the subcommand. */
  public synchronized void start(int node, List<String> launcher) {
    String members =
        IntStream.range(0, size())
            .mapToObj(i -> id(i) + "=" + addresses.get(i))
            .collect(Collectors.joining(","));
    List<String> command = new ArrayList<>(launcher);
    command.addAll(List.of("node", "--id", id(node), "--data", data(node).toString()));
    command.addAll(List.of("--listen", listenAddress(node).toString()));
    command.addAll(List.of("--cluster", members, "--exit-with-stdin"));
    running.put(node, ChildProcess.start(command, directory.resolve(id(node) + ".log")));
  }

  public void await(int node, NodeInfo.Standing standing) {
    long deadline = System.nanoTime() + START_TIMEOUT.toNanos();
    try (NodeProbe nodeProbe = new NodeProbe()) {
      while (true) {
        NodeInfo info = nodeProbe.describe(ports.get(node), Duration.ofSeconds(2)).join().node();
        if (info != null && info.getStanding() == standing) {
          return;
        }
        // A cluster forms only when all its nodes run, so any one's death ends the wait.
        for (ChildProcess child : running.values()) {
          if (!child.process().isAlive()) {
            throw new IllegalStateException("a node has exited:\n" + child.log());
          }
        }
        if (System.nanoTime() - deadline > 0) {
          throw new IllegalStateException(id(node) + " did not start:\n" + child(node).log());
        }
        LockSupport.parkNanos(MILLISECONDS.toNanos(50));
      }
    }
  }

  /** Sends SIGKILL, and waits for the end. */
  public void kill(int node) {
    requireNonNull(running.remove(node), "the node is not running").close();
  }

  public ChildProcess child(int node) {
    return requireNonNull(running.get(node), "the node is not running");
  }

  public int size() {
    return addresses.size();
  }

  public String id(int node) {
    return "n" + (node + 1);
  }

  public Path data(int node) {
    return directory.resolve(id(node));
  }

  public Address address(int node) {
    return addresses.get(node);
  }

  /** Where the node itself listens, behind any proxy. */
  public Address listenAddress(int node) {
    return ports.get(node);
  }

  public String endpoints() {
    return addresses.stream().map(Address::toString).collect(Collectors.joining(","));
  }

  @Override
  public synchronized void close() {
    running.values().forEach(ChildProcess::close);
    running.clear();
  }
}
