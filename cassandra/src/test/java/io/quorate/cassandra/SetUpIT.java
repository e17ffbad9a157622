package io.quorate.cassandra;

import static com.datastax.oss.driver.api.core.ConsistencyLevel.LOCAL_QUORUM;
import static io.quorate.cassandra.cluster.CassandraCluster.await;
import static io.quorate.client.contract.Fixtures.TIMEOUT;
import static io.quorate.client.contract.Fixtures.bytes;
import static io.quorate.client.contract.Fixtures.refused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.datastax.oss.driver.api.core.ConsistencyLevel;
import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.DefaultConsistencyLevel;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.context.DriverContext;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.loadbalancing.NodeDistance;
import com.datastax.oss.driver.api.core.metadata.Node;
import com.datastax.oss.driver.api.core.session.Request;
import com.datastax.oss.driver.api.core.session.Session;
import com.datastax.oss.driver.internal.core.loadbalancing.DefaultLoadBalancingPolicy;
import io.quorate.cassandra.cluster.CassandraCluster;
import io.quorate.cassandra.cluster.CassandraNode;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.Quorate;
import io.quorate.client.UnavailableException;
import java.io.IOException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;

/** What a client accepts and refuses, on two data centres of one node each, with logins. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class SetUpIT {
  private static final String BOTH = "{'class': 'NetworkTopologyStrategy', 'dc1': 1, 'dc2': 1}";

  private CassandraCluster cluster;
  private CqlSession admin;

  /** Fails over to the other data centre while its own is up. */
  public static final class StrayingPolicy extends DefaultLoadBalancingPolicy {
    public StrayingPolicy(DriverContext context, String profile) {
      super(context, profile);
    }

    @Override
    public Queue<Node> newQueryPlan(Request request, Session session) {
      Queue<Node> plan = new ConcurrentLinkedQueue<>(super.newQueryPlan(request, session));
      if (session != null) {
        plan.clear();
        session.getMetadata().getNodes().values().stream()
            .filter(node -> node.getDistance() == NodeDistance.REMOTE)
            .forEach(plan::add);
      }
      return plan;
    }
  }

  @BeforeAll
  @Timeout(600)
  void start() throws IOException {
    Map<String, Object> logins =
        Map.of(
            "authenticator",
            "PasswordAuthenticator",
            "authorizer",
            "CassandraAuthorizer",
            "permissions_validity",
            "0ms",
            "auth_read_consistency_level",
            "QUORUM",
            "auth_write_consistency_level",
            "QUORUM",
            "commitlog_sync",
            "group",
            "commitlog_sync_group_window",
            "1ms");
    cluster = new CassandraCluster(List.of("dc1", "dc2"), logins, CassandraCluster.QUICK_JVM);
    admin = cluster.session().build();
    admin.execute("CREATE KEYSPACE ks WITH replication = " + BOTH);
    // Each data centre needs the roles. Reading them at ALL repairs the new replica.
    admin.execute("ALTER KEYSPACE system_auth WITH replication = " + BOTH);
    admin.execute(
        SimpleStatement.newInstance("SELECT * FROM system_auth.roles")
            .setConsistencyLevel(ConsistencyLevel.ALL));
  }

  @AfterAll
  void stop() throws IOException {
    try (CassandraCluster nodes = cluster) {
      admin.close();
    }
  }

  @Test
  void weakLevelsAndBadNamesAreRefused() {
    EnumSet<DefaultConsistencyLevel> others = EnumSet.allOf(DefaultConsistencyLevel.class);
    others.removeAll(List.of(DefaultConsistencyLevel.QUORUM, DefaultConsistencyLevel.LOCAL_QUORUM));
    others.forEach(level -> refused(() -> on(admin, "t").consistency(level), "not " + level));
    for (String name : List.of("", "a b", "a.b", "a\"", "a'", "a;", "é", "a\n", "x".repeat(49))) {
      refused(() -> CassandraQuorate.on(admin, "ks", name), "name of a table");
      refused(() -> CassandraQuorate.on(admin, name, "t"), "name of a keyspace");
    }
  }

  @Test
  void namesMayBeKeywordsAndKeepTheirCase() {
    try (Quorate lower = on(admin, "select").open();
        Quorate upper = on(admin, "Select").open()) {
      assertThat(lower.counter("n").add(1)).isEqualTo(1);
      assertThat(upper.counter("n").add(1)).isEqualTo(1);
    }
    unfit(CassandraQuorate.on(admin, "KS", "t"), "no such keyspace");
  }

  @Test
  void clientsThatStartTogetherMakeOneTable() {
    ExecutorService threads = Executors.newCachedThreadPool();
    Supplier<Long> start =
        () -> {
          try (Quorate quorate = on(admin, "together").open()) {
            return quorate.counter("n").add(1);
          }
        };
    var starts =
        Stream.generate(() -> CompletableFuture.supplyAsync(start, threads)).limit(4).toList();
    threads.shutdown();
    assertThat(starts).map(CompletableFuture::join).containsExactlyInAnyOrder(1L, 2L, 3L, 4L);
  }

  @Test
  void tableKeepsToOneKindOfQuorum() {
    try (CqlSession abroad = cluster.session().withLocalDatacenter("dc2").build();
        Quorate home = on(admin, "local").consistency(LOCAL_QUORUM).open();
        Quorate global = on(abroad, "global").open()) {
      assertThat(home.counter("n").add(1)).isEqualTo(1);
      unfit(
          on(abroad, "local").consistency(LOCAL_QUORUM), "for clients at \"LOCAL_QUORUM in dc1\"");
      unfit(on(admin, "local"), "this one is at \"QUORUM\"");
      unfit(on(admin, "global").consistency(LOCAL_QUORUM), "for clients at \"QUORUM\"");
    }
  }

  @Test
  void localQuorumOfAnotherDataCentreDoesNotCount() {
    try (CqlSession straying =
            cluster
                .session(
                    config ->
                        config
                            .withClass(
                                DefaultDriverOption.LOAD_BALANCING_POLICY_CLASS,
                                StrayingPolicy.class)
                            .withInt(
                                DefaultDriverOption
                                    .LOAD_BALANCING_DC_FAILOVER_MAX_NODES_PER_REMOTE_DC,
                                1))
                .build();
        Quorate quorate = on(straying, "local").consistency(LOCAL_QUORUM).open()) {
      await(
          "the cause is named",
          () -> {
            Throwable failure =
                catchThrowable(quorate.withTimeout(Duration.ofSeconds(1)).counter("n")::get);
            assertThat(failure).isInstanceOf(UnavailableException.class);
            return failure.getMessage().contains("another data centre");
          });
    }
  }

  @Test
  void unsafeKeyspacesAndTablesAreRefused() {
    admin.execute("CREATE KEYSPACE fleeting WITH durable_writes = false AND replication = " + BOTH);
    unfit(CassandraQuorate.on(admin, "fleeting", "t"), "durable_writes");
    admin.execute(
        "CREATE KEYSPACE simple WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}");
    unfit(
        CassandraQuorate.on(admin, "simple", "t").consistency(LOCAL_QUORUM), "replicas in \"dc1\"");
    admin.execute("CREATE TABLE ks.orders (id int PRIMARY KEY)");
    unfit(on(admin, "orders"), "not that of a Quorate table");
    admin.execute(on(admin, "unrepaired").createTableCql().replace("BLOCKING", "NONE"));
    unfit(on(admin, "unrepaired"), "read_repair");
  }

  @Test
  void tablesTimeToLiveDoesNotReachTheCells() {
    admin.execute(
        on(admin, "mortal").createTableCql().replace(";", " AND default_time_to_live = 1000"));
    try (Quorate quorate = on(admin, "mortal").open()) {
      quorate.counter("n").add(1);
    }
    var lives = SimpleStatement.newInstance("SELECT TTL(cell) FROM ks.mortal");
    assertThat(admin.execute(lives.setConsistencyLevel(ConsistencyLevel.ALL)).all())
        .hasSize(2)
        .allMatch(row -> row.isNull(0));
  }

  @Test
  void roleWithoutRightsIsToldWhatToAskFor() {
    admin.execute("CREATE ROLE app WITH LOGIN = true AND PASSWORD = 'app'");
    try (CqlSession app = cluster.session().withAuthCredentials("app", "app").build()) {
      CassandraQuorate options = on(app, "granted");
      admin.execute(adviceOf(options).replace("<role>", "app"));
      assertThat(adviceOf(options)).isEqualTo(options.createTableCql());
      admin.execute(options.createTableCql());
      admin.execute("GRANT SELECT ON ks.granted TO app");
      try (Quorate quorate = options.open()) {
        assertThatThrownBy(() -> quorate.keyValue().put("k", bytes("v")))
            .isInstanceOf(PermissionDeniedException.class)
            .hasMessageContaining("MODIFY");
        assertThat(quorate.keyValue().get("k")).isEmpty();
        admin.execute("GRANT MODIFY ON ks.granted TO app");
        assertThat(quorate.keyValue().put("k", bytes("v"))).isPositive();
      }
    }
  }

  @Test
  @Order(Integer.MAX_VALUE)
  @Timeout(600)
  void periodicCommitLogIsRefused() {
    CassandraNode node = cluster.nodes().get(0);
    node.kill();
    node.set("commitlog_sync", "periodic");
    node.set("commitlog_sync_period", "10000ms");
    node.set("commitlog_sync_group_window", "0ms");
    node.start();
    await("the session is back", () -> admin.execute("SELECT key FROM system.local").one() != null);
    unfit(on(admin, "t"), "commitlog_sync \"periodic\"");
  }

  private static CassandraQuorate on(CqlSession session, String table) {
    return CassandraQuorate.on(session, "ks", table).timeout(TIMEOUT);
  }

  private static String adviceOf(CassandraQuorate options) {
    String message =
        catchThrowableOfType(PermissionDeniedException.class, options::open).getMessage();
    return message.substring(message.indexOf('\n') + 1);
  }

  private static void unfit(CassandraQuorate options, String cause) {
    assertThatThrownBy(options::open)
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining(cause);
  }
}
