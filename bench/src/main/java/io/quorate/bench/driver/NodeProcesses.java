package io.quorate.bench.driver;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.bench.process.ChildProcess;
import io.quorate.bench.process.FaultProxy;
import io.quorate.client.internal.wire.Address;
import io.quorate.server.internal.node.Ports;
import io.quorate.server.internal.storage.Directories;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The three node processes of a cluster on loopback, with their data directories and the proxies
 * that delay their links.
 */
public final class NodeProcesses implements AutoCloseable {
  public static final int COUNT = 3;
  private static final Duration START_TIMEOUT = Duration.ofSeconds(90);

  /** How a system's node is run. It must exit when its standard input ends. */
  public interface Program {
    List<String> command(int node);

    boolean isServing(int node);
  }

  private final Path data;
  private final Path logs;
  private final Duration delay;
  private final Thread onExit = new Thread(this::destroy);
  private final List<FaultProxy> proxies = new ArrayList<>();
  private final Map<Integer, ChildProcess> running = new HashMap<>();
  private final BitSet frozen = new BitSet();
  private @Nullable Program program;
  private boolean closed;

  /** Starts nothing yet. The directory {@code data} is deleted on closing. */
  public NodeProcesses(Path data, Path logs, Duration delay) {
    this.data = data;
    this.logs = logs;
    this.delay = delay;
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  /** Picks a free port for each node, with a proxy before it if links have a delay. */
  public synchronized List<ProxiedPort> allocatePorts() {
    return Stream.generate(Ports::free).limit(COUNT).map(this::portAt).toList();
  }

  /** The delay of every link, in each direction. */
  public Duration delay() {
    return delay;
  }

  public Path data(int node) {
    return data.resolve(name(node));
  }

  public static String name(int node) {
    return "n" + (node + 1);
  }

  /** Starts all nodes, and waits until they serve. */
  public void startAll(Program nodeProgram) {
    program = nodeProgram;
    IntStream.range(0, COUNT).forEach(this::start);
    IntStream.range(0, COUNT).forEach(this::awaitServing);
  }

  public synchronized void kill(int node) {
    requireNonNull(running.remove(node)).close();
  }

  /** Starts a node that was killed, and waits until it serves. */
  public void restart(int node) {
    start(node);
    awaitServing(node);
  }

  public void freeze(int node) {
    child(node).freeze();
    frozen.set(node);
  }

  /** Lets a frozen node go on, and waits until it serves. */
  public void thaw(int node) {
    resume(node);
    awaitServing(node);
  }

  public long pid(int node) {
    return child(node).process().pid();
  }

  public synchronized Duration cpuTime() {
    return running.values().stream()
        .flatMap(child -> child.process().info().totalCpuDuration().stream())
        .reduce(Duration.ZERO, Duration::plus);
  }

  /** Throws if a node has ended by itself. */
  public synchronized void checkAlive() {
    running.forEach(
        (node, child) -> {
          if (!child.process().isAlive()) {
            throw new IllegalStateException(name(node) + " has exited:\n" + child.log());
          }
        });
  }

  /** Asks the nodes to exit before it kills them, so that a profiler can write its file. */
  @Override
  public void close() {
    try {
      frozen.stream().boxed().toList().forEach(this::resume);
      for (ChildProcess child : children()) {
        child.process().getOutputStream().close();
      }
      for (ChildProcess child : children()) {
        child.process().waitFor(5, SECONDS);
      }
      Runtime.getRuntime().removeShutdownHook(onExit);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (IOException | IllegalStateException ignored) {
      // The nodes, or this JVM, are ending already.
    } finally {
      destroy();
    }
  }

  private void resume(int node) {
    child(node).thaw();
    frozen.clear(node);
  }

  private ProxiedPort portAt(Address listen) {
    if (delay.isZero()) {
      return new ProxiedPort(listen, listen);
    }
    FaultProxy proxy = FaultProxy.to(listen);
    proxies.add(proxy);
    proxy.delay(delay);
    return new ProxiedPort(listen, proxy.address());
  }

  private synchronized void start(int node) {
    if (closed) {
      throw new IllegalStateException("the cluster has been stopped");
    }
    Path log = logs.resolve(name(node) + ".log");
    running.put(node, ChildProcess.start(requireNonNull(program).command(node), log));
  }

  private void awaitServing(int node) {
    boolean isServing =
        BoundedWaits.until(
            START_TIMEOUT,
            () -> {
              checkAlive();
              return requireNonNull(program).isServing(node);
            });
    if (!isServing) {
      throw new IllegalStateException(name(node) + " does not serve:\n" + child(node).log());
    }
  }

  private synchronized ChildProcess child(int node) {
    return requireNonNull(running.get(node), "the node is not running");
  }

  private synchronized List<ChildProcess> children() {
    return List.copyOf(running.values());
  }

  private synchronized void destroy() {
    closed = true;
    running.values().forEach(ChildProcess::close);
    running.clear();
    proxies.forEach(FaultProxy::close);
    proxies.clear();
    Directories.delete(data);
  }
}
