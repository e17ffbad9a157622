package io.quorate.bench.driver;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.quorum.Address;
import io.quorate.server.internal.Ports;
import io.quorate.server.internal.process.ChildProcess;
import io.quorate.server.internal.process.LinkProxy;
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

/** The three processes of a cluster on loopback, with their data and their links. */
public final class Nodes implements AutoCloseable {
  public static final int COUNT = 3;
  private static final Duration START_PATIENCE = Duration.ofSeconds(90);

  /** How a system's node is run. It must exit when its standard input ends. */
  public interface Program {
    List<String> command(int node);

    boolean serves(int node);
  }

  private final Path data;
  private final Path logs;
  private final Duration delay;
  private final Thread onExit = new Thread(this::release);
  private final List<LinkProxy> proxies = new ArrayList<>();
  private final Map<Integer, ChildProcess> running = new HashMap<>();
  private final BitSet frozen = new BitSet();
  private @Nullable Program program;
  private boolean closed;

  /** Starts nothing yet. The directory {@code data} is deleted in the end. */
  public Nodes(Path data, Path logs, Duration delay) {
    this.data = data;
    this.logs = logs;
    this.delay = delay;
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  /** A new port for each node. */
  public synchronized List<Port> ports() {
    return Stream.generate(Ports::free).limit(COUNT).map(this::portAt).toList();
  }

  public Path data(int node) {
    return data.resolve(name(node));
  }

  public static String name(int node) {
    return "n" + (node + 1);
  }

  /** Starts all nodes, and waits until they serve. */
  public void run(Program what) {
    program = what;
    IntStream.range(0, COUNT).forEach(this::start);
    IntStream.range(0, COUNT).forEach(this::await);
  }

  public synchronized void kill(int node) {
    requireNonNull(running.remove(node)).close();
  }

  /** Starts a node that was killed, and waits until it serves. */
  public void restart(int node) {
    start(node);
    await(node);
  }

  public void freeze(int node) {
    child(node).freeze();
    frozen.set(node);
  }

  /** Lets a frozen node go on, and waits until it serves. */
  public void thaw(int node) {
    wake(node);
    await(node);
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
      frozen.stream().boxed().toList().forEach(this::wake);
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
      release();
    }
  }

  private void wake(int node) {
    child(node).thaw();
    frozen.clear(node);
  }

  private Port portAt(Address own) {
    if (delay.isZero()) {
      return new Port(own, own);
    }
    LinkProxy proxy = LinkProxy.to(own);
    proxies.add(proxy);
    proxy.delay(delay);
    return new Port(own, proxy.address());
  }

  private synchronized void start(int node) {
    if (closed) {
      throw new IllegalStateException("the cluster has been stopped");
    }
    Path log = logs.resolve(name(node) + ".log");
    running.put(node, ChildProcess.start(requireNonNull(program).command(node), log));
  }

  private void await(int node) {
    boolean serves =
        Waits.until(
            START_PATIENCE,
            () -> {
              checkAlive();
              return requireNonNull(program).serves(node);
            });
    if (!serves) {
      throw new IllegalStateException(name(node) + " does not serve:\n" + child(node).log());
    }
  }

  private synchronized ChildProcess child(int node) {
    return requireNonNull(running.get(node), "the node is not running");
  }

  private synchronized List<ChildProcess> children() {
    return List.copyOf(running.values());
  }

  private synchronized void release() {
    closed = true;
    running.values().forEach(ChildProcess::close);
    running.clear();
    proxies.forEach(LinkProxy::close);
    proxies.clear();
    Directories.delete(data);
  }
}
