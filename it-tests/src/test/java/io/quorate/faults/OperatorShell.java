package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.bench.process.ChildProcess;
import io.quorate.cli.Main;
import io.quorate.client.Quorate;
import io.quorate.client.internal.grpc.GrpcClientRuntime;
import io.quorate.client.internal.grpc.NodeProbe;
import io.quorate.client.internal.security.Credentials;
import io.quorate.client.internal.wire.Address;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.storage.Directories;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An operator's shell, with a {@code quorate} command in it, and the nodes that were started from
 * it. It lives under {@code target/faults}, where the logs stay when the test is over.
 */
final class OperatorShell implements AutoCloseable {
  /** One step may have to start several JVMs. */
  private static final Duration STEP_TIMEOUT = Await.TIMEOUT.multipliedBy(3);

  private static final Pattern NODE = Pattern.compile("quorate node --id (\\w+) .*");
  private static final Pattern PID = Pattern.compile("\\$(\\w+)_PID");

  /**
   * A command line that was run. One that starts a node or sets a variable counts as finished at
   * once.
   */
  record Command(String line, Optional<ChildProcess> child) {
    String output() {
      return child.map(ChildProcess::log).orElse("");
    }

    int status() {
      Await.until(
          line + " ends", STEP_TIMEOUT, () -> child.stream().noneMatch(c -> c.process().isAlive()));
      return child.map(NodeProcesses::exitOf).orElse(0);
    }

    String exitedWith(int expected) {
      assertThat(status()).as("%s%n%s", line, output()).isEqualTo(expected);
      return output();
    }

    String succeeded() {
      return exitedWith(0);
    }

    void awaitOutput(String pattern) {
      Await.until(
          line + " prints " + pattern,
          STEP_TIMEOUT,
          () -> {
            boolean over = !child.orElseThrow().process().isAlive();
            boolean printed = Pattern.compile(pattern).matcher(output()).find();
            assertThat(printed || !over).as("%s%n%s", line, output()).isTrue();
            return printed;
          });
    }
  }

  final Path directory;
  final LoopbackHosts hosts;

  private final List<String> exports = new ArrayList<>();
  private final Map<String, ChildProcess> nodes = new HashMap<>();
  private final Map<String, List<String>> wrappers = new HashMap<>();
  private final List<ChildProcess> started = new ArrayList<>();
  private Credentials credentials = Credentials.NONE;

  OperatorShell(String name) throws IOException {
    directory = Path.of("target", "faults", name).toAbsolutePath();
    Directories.delete(directory);
    Path quorate = Files.createDirectories(directory.resolve("bin")).resolve("quorate");
    // This JVM would cache each name look-up for ever, which shows whether a node overrides that.
    String java =
        NodeProcesses.java(Main.class, "-Dsun.net.inetaddr.ttl=-1").stream()
            .map(OperatorShell::quoted)
            .collect(Collectors.joining(" "))
            .replaceFirst(" '-", " -Djdk.net.hosts.file=\"\\$HOSTS\" '-");
    Files.writeString(quorate, "#!/bin/sh\nexec " + java + " \"$@\"\n");
    assertThat(quorate.toFile().setExecutable(true)).isTrue();
    hosts = new LoopbackHosts(directory);
    run("export PATH=\"$PWD/bin:$PATH\" QUORATE_EXIT_WITH_STDIN=true QUORATE_TIMEOUT=1m");
  }

  /**
   * Sets up TLS and tokens as docs/security.md describes. The operator is an administrator, and
   * clients are writers.
   */
  void secure() {
    Prerequisites.require(
        Prerequisites.runs("openssl", "version"), "making certificates needs openssl");
    String request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
    Stream.of(
            request + " -subj /CN=quorate-ca -keyout ca.key -out ca.crt",
            request
                + " -subj /CN=node -keyout node.key -out node.crt -CA ca.crt -CAkey ca.key"
                + " -addext basicConstraints=CA:FALSE -addext subjectAltName="
                + hosts.alternativeNames(),
            "for who in node admin writer; do openssl rand -hex 32 > $who.token; done",
            "printf '%s node\\n%s admin:*\\n%s write:*\\n' $(cat node.token admin.token writer.token) > tokens",
            "export QUORATE_TLS_CERT=node.crt QUORATE_TLS_KEY=node.key QUORATE_TLS_CA=ca.crt",
            "export QUORATE_TOKENS=tokens QUORATE_TOKEN_FILE=admin.token")
        .forEach(line -> run(line).succeeded());
    credentials =
        Credentials.NONE
            .withTls(directory.resolve("ca.crt"), null)
            .withTokenFile(directory.resolve("writer.token"));
  }

  Command run(String line) {
    Matcher node = NODE.matcher(line);
    if (line.startsWith("export ")) {
      exports.add(line);
    } else if (node.matches()) {
      String id = node.group(1);
      assertThat(nodes).doesNotContainKey(id);
      String log = id + "-" + started.size() + ".log";
      nodes.put(id, startShell(id, line, log));
    } else {
      awaitStartingNodes();
      ChildProcess child = startShell("operator", line, "command-" + started.size() + ".log");
      PID.matcher(line).results().forEach(pid -> awaitExit(pid.group(1).toLowerCase(Locale.ROOT)));
      return new Command(line, Optional.of(child));
    }
    return new Command(line, Optional.empty());
  }

  /** Puts these words before the command line of a node. */
  void wrap(String id, List<String> wrapper) {
    wrappers.put(id, wrapper);
  }

  ChildProcess node(String id) {
    return nodes.get(id);
  }

  Path data(String id) {
    return directory.resolve("data").resolve(id);
  }

  /** Sends SIGKILL, and waits for the end. */
  void kill(String id) {
    nodes.remove(id).close();
  }

  Credentials credentials() {
    return credentials;
  }

  /**
   * Returns an SDK client whose only endpoint is db1. This JVM cannot resolve the host names, so
   * the client's connections are redirected.
   */
  Quorate connect() {
    return ProxyNetwork.routed(
            GrpcClientRuntime.withOwnThreads(1 << 20, credentials),
            address -> hosts.resolve(address.host()),
            List.of(new Address("db1", LoopbackHosts.PORT)))
        .withTimeout(Await.TIMEOUT.dividedBy(2));
  }

  /**
   * Waits until the description that this host's node gives of itself meets the condition, and
   * returns it.
   */
  NodeInfo await(String host, String what, Predicate<NodeInfo> condition) {
    AtomicReference<NodeInfo> seen = new AtomicReference<>();
    try (NodeProbe prober = new NodeProbe(credentials)) {
      Await.until(
          host + " " + what,
          STEP_TIMEOUT,
          () -> {
            seen.set(prober.describe(hosts.resolve(host), Await.TIMEOUT).join().node());
            return seen.get() != null && condition.test(seen.get());
          });
    }
    return seen.get();
  }

  @Override
  public void close() {
    for (ChildProcess child : started) {
      List<ProcessHandle> ofLoop = child.process().descendants().toList();
      child.close();
      ofLoop.forEach(ProcessHandle::destroyForcibly);
    }
    Directories.delete(directory.resolve("data"));
  }

  /**
   * A command that polls in a loop starts a JVM each time, which would slow down nodes that are
   * starting.
   */
  private void awaitStartingNodes() {
    nodes.forEach(
        (id, node) ->
            Await.until(
                id + " has started",
                STEP_TIMEOUT,
                () -> !node.process().isAlive() || !node.log().isEmpty()));
  }

  private void awaitExit(String id) {
    ChildProcess node = nodes.remove(id);
    assertThat(NodeProcesses.exitOf(node)).as(node.log()).isZero();
  }

  private ChildProcess startShell(String user, String line, String log) {
    List<String> script = new ArrayList<>(List.of("cd " + quoted(directory.toString())));
    script.addAll(exports);
    script.add("export HOSTS=" + quoted(hosts.fileOf(user).toString()));
    nodes.forEach(
        (id, node) -> script.add(id.toUpperCase(Locale.ROOT) + "_PID=" + node.process().pid()));
    // With exec, a signal that is sent to the shell reaches the command.
    script.add(line.startsWith("quorate ") ? "exec " + line : line);
    List<String> command =
        NodeProcesses.concat(
            wrappers.getOrDefault(user, List.of()), List.of("sh", "-c", String.join("\n", script)));
    ChildProcess child = ChildProcess.start(command, directory.resolve(log));
    started.add(child);
    return child;
  }

  private static String quoted(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }
}
