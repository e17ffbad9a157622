package io.quorate.cassandra.cluster;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.CqlSessionBuilder;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.config.ProgrammaticDriverConfigLoaderBuilder;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.metadata.Node;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Cassandra nodes on 127.0.0.x, with their data in a temporary directory. */
public final class CassandraCluster implements AutoCloseable {
  /** Nodes that start soon, for tests. */
  public static final List<String> QUICK_JVM =
      List.of("-Xmx768m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

  private static final Duration TIMEOUT = Duration.ofMinutes(2);

  private final Path root;
  private final List<CassandraNode> nodes = new ArrayList<>();

  /**
   * Starts one node for each entry of the list, and waits until they see each other.
   *
   * @param extra lines of cassandra.yaml
   */
  public CassandraCluster(List<String> dataCentres, Map<String, Object> extra, List<String> jvm)
      throws IOException {
    root = Files.createTempDirectory("quorate-cassandra");
    int gossipPort;
    int cqlPort;
    try (ServerSocket one = freePort();
        ServerSocket other = freePort()) {
      gossipPort = one.getLocalPort();
      cqlPort = other.getLocalPort();
    }
    for (int i = 0; i < dataCentres.size(); i++) {
      InetSocketAddress address = new InetSocketAddress(host(i), cqlPort);
      Map<String, Object> settings = settings(address, gossipPort);
      settings.put(
          "initial_token", Long.MIN_VALUE + 1 + i * (Long.MAX_VALUE / dataCentres.size() * 2));
      settings.putAll(extra);
      nodes.add(
          new CassandraNode(root.resolve("n" + i), address, dataCentres.get(i), settings, jvm));
    }
    try {
      nodes.forEach(CassandraNode::launch);
      nodes.forEach(CassandraNode::awaitReady);
      awaitRing();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Three nodes in one data centre, with a keyspace that has a replica on each. */
  public static CassandraCluster ofThree(
      String keyspace, Map<String, Object> extra, List<String> jvm) throws IOException {
    var cluster = new CassandraCluster(List.of("dc1", "dc1", "dc1"), extra, jvm);
    try (CqlSession session = cluster.session().build()) {
      session.execute(
          "CREATE KEYSPACE %s WITH replication = {'class': 'NetworkTopologyStrategy', 'dc1': 3}"
              .formatted(keyspace));
    } catch (RuntimeException e) {
      cluster.close();
      throw e;
    }
    return cluster;
  }

  public List<CassandraNode> nodes() {
    return nodes;
  }

  public CqlSessionBuilder session() {
    return session(config -> {});
  }

  /** A session in dc1, as Cassandra's built-in superuser if the nodes ask for a login. */
  public CqlSessionBuilder session(Consumer<ProgrammaticDriverConfigLoaderBuilder> change) {
    var config = DriverConfigLoader.programmaticBuilder();
    Stream.of(
            DefaultDriverOption.REQUEST_TIMEOUT,
            DefaultDriverOption.CONNECTION_INIT_QUERY_TIMEOUT,
            DefaultDriverOption.CONTROL_CONNECTION_TIMEOUT,
            DefaultDriverOption.CONTROL_CONNECTION_AGREEMENT_TIMEOUT)
        .forEach(timeout -> config.withDuration(timeout, TIMEOUT));
    config
        .withDuration(DefaultDriverOption.METADATA_SCHEMA_WINDOW, Duration.ofMillis(10))
        .withDuration(DefaultDriverOption.RECONNECTION_MAX_DELAY, Duration.ofSeconds(1))
        .withString(DefaultDriverOption.LOAD_BALANCING_LOCAL_DATACENTER, "dc1")
        .withInt(DefaultDriverOption.NETTY_IO_SIZE, 1)
        .withInt(DefaultDriverOption.NETTY_IO_SHUTDOWN_QUIET_PERIOD, 0)
        .withInt(DefaultDriverOption.NETTY_ADMIN_SHUTDOWN_QUIET_PERIOD, 0);
    change.accept(config);
    return CqlSession.builder()
        .withConfigLoader(config.build())
        .addContactPoints(nodes.stream().map(CassandraNode::address).toList())
        .withAuthCredentials("cassandra", "cassandra");
  }

  /** Waits until the condition holds. While it throws, it counts as not holding. */
  public static void await(String what, BooleanSupplier condition) {
    long end = System.nanoTime() + TIMEOUT.toNanos();
    RuntimeException last = null;
    while (System.nanoTime() - end < 0) {
      try {
        if (condition.getAsBoolean()) {
          return;
        }
      } catch (RuntimeException e) {
        last = e;
      }
      LockSupport.parkNanos(MILLISECONDS.toNanos(200));
    }
    throw new IllegalStateException("waited in vain until " + what, last);
  }

  @Override
  public void close() throws IOException {
    nodes.forEach(CassandraNode::kill);
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  /** A node that had not heard of the others would take itself for a quorum. */
  private void awaitRing() {
    await(
        "the nodes know each other",
        () -> {
          try (CqlSession session = session().build()) {
            Collection<Node> known = session.getMetadata().getNodes().values();
            return known.size() == nodes.size()
                && known.stream()
                    .filter(node -> node.getOpenConnections() > 0)
                    .allMatch(node -> peersOf(session, node) == nodes.size() - 1)
                && session.checkSchemaAgreement();
          }
        });
  }

  private static long peersOf(CqlSession session, Node node) {
    var peers = SimpleStatement.newInstance("SELECT tokens FROM system.peers_v2");
    return session.execute(peers.setNode(node)).all().stream()
        .filter(row -> !row.isNull(0))
        .count();
  }

  private static Map<String, Object> settings(InetSocketAddress address, int gossipPort) {
    String seeds =
        "[{class_name: org.apache.cassandra.locator.SimpleSeedProvider, parameters: [{seeds: '%s:%d'}]}]";
    Map<String, Object> settings = new HashMap<>();
    settings.put("partitioner", "org.apache.cassandra.dht.Murmur3Partitioner");
    settings.put("endpoint_snitch", "GossipingPropertyFileSnitch");
    settings.put("seed_provider", seeds.formatted(host(0), gossipPort));
    settings.put("auto_bootstrap", false);
    settings.put("num_tokens", 1);
    settings.put("listen_address", address.getHostString());
    settings.put("rpc_address", address.getHostString());
    settings.put("storage_port", gossipPort);
    settings.put("native_transport_port", address.getPort());
    settings.put("commitlog_sync", "batch");
    settings.put("auto_snapshot", false);
    return settings;
  }

  private static String host(int index) {
    return "127.0.0." + (index + 1);
  }

  private static ServerSocket freePort() throws IOException {
    return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  }
}
