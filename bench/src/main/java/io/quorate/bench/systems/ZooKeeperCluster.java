package io.quorate.bench.systems;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.NodeProcesses;
import io.quorate.bench.driver.ProxiedPort;
import io.quorate.client.internal.wire.Address;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.Properties;
import java.util.stream.IntStream;
import org.apache.zookeeper.Version;

/** Three ZooKeeper servers, with the configuration of each and the clients that call them. */
record ZooKeeperCluster(
    RunEnvironment environment,
    NodeProcesses processes,
    List<ProxiedPort> clients,
    List<ProxiedPort> quorum,
    List<ProxiedPort> election)
    implements LocalCluster {

  private static final int SYNC_TICKS = 5;
  private static final Duration SESSION_TIMEOUT = Duration.ofSeconds(30);

  @Override
  public List<String> command(int node) {
    Path data = processes.data(node);
    Path file = data.resolve("zoo.cfg");
    try {
      Files.createDirectories(data);
      Files.writeString(data.resolve("myid"), Integer.toString(node + 1));
      try (OutputStream out = Files.newOutputStream(file)) {
        configuration(node).store(out, null);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write " + file, e);
    }
    return environment.javaCommand(ZooKeeperNode.class.getName(), file.toString());
  }

  @Override
  public boolean isServing(int node) {
    return status(node).contains("Mode: ");
  }

  @Override
  public Driver connect(int ordinal) {
    return new ZooKeeperDriver(clients.get(awaitLeader()).advertised().toString(), SESSION_TIMEOUT);
  }

  /** The client leaves a silent server after two thirds of its session's timeout. */
  @Override
  public Driver connectWithFailover(int node) {
    Duration session = environment.electionTimeout().multipliedBy(3).dividedBy(2);
    return new ZooKeeperDriver(ProxiedPort.join(ProxiedPort.advertised(clients)), session);
  }

  @Override
  public OptionalInt leader() {
    return IntStream.range(0, NodeProcesses.COUNT)
        .filter(node -> status(node).contains("Mode: leader"))
        .findFirst();
  }

  @Override
  public String version() {
    return Version.getVersion().replaceFirst("-.*", "");
  }

  private Properties configuration(int node) {
    Properties settings = new Properties();
    settings.put("dataDir", processes.data(node).toAbsolutePath().toString());
    settings.put("clientPortAddress", clients.get(node).listen().host());
    settings.put("clientPort", Integer.toString(clients.get(node).listen().port()));
    settings.put("tickTime", Long.toString(environment.electionTimeout().toMillis() / SYNC_TICKS));
    settings.put("syncLimit", Integer.toString(SYNC_TICKS));
    // If the servers disagree on who won an election, they notice only after this many ticks.
    settings.put("initLimit", "25");
    settings.put("maxSessionTimeout", Long.toString(2 * SESSION_TIMEOUT.toMillis()));
    settings.put("maxClientCnxns", "0");
    settings.put("admin.enableServer", "false");
    settings.put("4lw.commands.whitelist", "srvr");
    // Nothing here reads the metrics or the digests, and both cost time on every request.
    settings.put(
        "metricsProvider.className", "org.apache.zookeeper.metrics.impl.NullMetricsProvider");
    settings.put("digest.enabled", "false");
    List<Address> quorums = ProxiedPort.seenBy(node, quorum);
    List<Address> elections = ProxiedPort.seenBy(node, election);
    for (int i = 0; i < NodeProcesses.COUNT; i++) {
      settings.put("server." + (i + 1), quorums.get(i) + ":" + elections.get(i).port());
    }
    return settings;
  }

  private String status(int node) {
    try (Socket socket = new Socket()) {
      clients.get(node).connect(socket);
      socket.getOutputStream().write("srvr".getBytes(US_ASCII));
      return new String(socket.getInputStream().readNBytes(4096), US_ASCII);
    } catch (IOException down) {
      return "";
    }
  }
}
