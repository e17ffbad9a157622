package io.quorate.cassandra.internal;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.DriverException;
import com.datastax.oss.driver.api.core.cql.Row;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.metadata.Node;
import com.datastax.oss.driver.api.core.servererrors.QueryValidationException;
import com.datastax.oss.driver.api.core.servererrors.UnauthorizedException;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.wire.Strings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Creates the table, and refuses a set-up under which {@link StatementStore} would break a promise.
 * It asks the nodes and not the driver, whose copy of the schema may be stale or switched off.
 */
public record SchemaSetup(CqlSession session, CellTable table, QuorumLevel quorums) {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final long RETRY_NANOS = MILLISECONDS.toNanos(100);
  private static final Set<String> SYNCED = Set.of("batch", "group");

  /** Blocks until the cells are ready for use. */
  public StatementStore prepare() {
    try {
      Node node = checkNodes();
      checkKeyspace(node);
      Row options = optionsOn(node);
      checkTable(options != null ? options : create(node));
      return prepareStatements();
    } catch (QueryValidationException e) {
      throw new IllegalStateException(cannotUse(CqlStatementStore.describe(e)), e);
    } catch (DriverException e) {
      throw new UnavailableException(cannotUse(CqlStatementStore.describe(e)));
    }
  }

  /**
   * Checks each node that answers, and returns the first. All clients thus create the table through
   * the same node, where two nodes would each make a table of their own.
   */
  private Node checkNodes() {
    List<Node> nodes =
        session.getMetadata().getNodes().values().stream()
            .filter(node -> node.getOpenConnections() > 0 && quorums.includes(node))
            .sorted(Comparator.comparing(node -> String.valueOf(node.getHostId())))
            .toList();
    List<Node> checked = new ArrayList<>();
    String lastFailure = "the session is connected to no node";
    for (Node node : nodes) {
      try {
        checkCommitLog(node);
        checked.add(node);
      } catch (UnauthorizedException e) {
        throw denied(e, "GRANT SELECT ON system_views.settings TO <role>;");
      } catch (QueryValidationException e) {
        throw unusable("it takes Cassandra 4.0 or later: " + CqlStatementStore.describe(e));
      } catch (DriverException e) {
        // A node that is down must not keep clients from starting.
        lastFailure = CqlStatementStore.describe(e);
      }
    }
    if (checked.isEmpty()) {
      throw new UnavailableException(cannotUse(lastFailure));
    }
    return checked.get(0);
  }

  private void checkCommitLog(Node node) {
    Row row = ask(node, "SELECT value FROM system_views.settings WHERE name = 'commitlog_sync'");
    String sync = String.valueOf(row == null ? null : row.getString(0));
    if (!SYNCED.contains(sync)) {
      throw unusable(
          "%s has commitlog_sync %s, and so acknowledges writes before they are on disk; set it to batch or group"
              .formatted(node.getEndPoint(), Strings.quote(sync)));
    }
  }

  private void checkKeyspace(Node node) {
    String cql = "SELECT * FROM system_schema.keyspaces WHERE keyspace_name = ?";
    Row row = ask(node, cql, table.keyspace());
    if (row == null) {
      throw unusable("there is no such keyspace (its case matters)");
    }
    if (!row.getBoolean("durable_writes")) {
      throw unusable("the keyspace has durable_writes = false");
    }
    Map<String, String> replication =
        requireNonNull(row.getMap("replication", String.class, String.class));
    String dataCentre = quorums.dataCentre();
    if (dataCentre != null && replication.getOrDefault(dataCentre, "0").equals("0")) {
      throw unusable(
          "LOCAL_QUORUM needs NetworkTopologyStrategy with replicas in "
              + Strings.quote(dataCentre));
    }
  }

  private Row create(Node node) {
    String cql = table.createCql(quorums);
    try {
      ask(node, cql); // The driver waits until the nodes agree on the schema.
    } catch (UnauthorizedException e) {
      throw denied(e, cql);
    }
    Row options = optionsOn(node);
    if (options == null) {
      throw unusable("it was dropped as soon as it was created");
    }
    return options;
  }

  private @Nullable Row optionsOn(Node node) {
    String cql = "SELECT * FROM system_schema.tables WHERE keyspace_name = ? AND table_name = ?";
    return ask(node, cql, table.keyspace(), table.name());
  }

  private void checkTable(Row options) {
    String comment = String.valueOf(options.getString("comment"));
    if (!comment.startsWith(QuorumLevel.FORMAT)) {
      throw unusable(
          "its comment is not that of a Quorate table in format 1: " + Strings.quote(comment));
    }
    if (!comment.equals(quorums.comment())) {
      throw unusable(
          "it is for clients at %s, and this one is at %s"
              .formatted(
                  Strings.quote(comment.substring(QuorumLevel.FORMAT.length())),
                  Strings.quote(quorums.toString())));
    }
    if (!"BLOCKING".equals(options.getString("read_repair"))) {
      throw unusable(
          "it needs read_repair = 'BLOCKING', or a value that was read could vanish again");
    }
  }

  /** The driver picks the node for this, which may not have heard of a new table yet. */
  private StatementStore prepareStatements() {
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    while (true) {
      try {
        return new CqlStatementStore(session, table, quorums);
      } catch (DriverException e) {
        if (System.nanoTime() - deadline > 0 || Thread.currentThread().isInterrupted()) {
          throw e;
        }
        LockSupport.parkNanos(RETRY_NANOS);
      }
    }
  }

  private @Nullable Row ask(Node node, String cql, Object... values) {
    return session
        .execute(SimpleStatement.newInstance(cql, values).setNode(node).setTimeout(TIMEOUT))
        .one();
  }

  private PermissionDeniedException denied(UnauthorizedException cause, String cql) {
    return new PermissionDeniedException(
        cannotUse(CqlStatementStore.describe(cause)) + ". Have an administrator run:\n" + cql);
  }

  private IllegalStateException unusable(String why) {
    return new IllegalStateException(cannotUse(why));
  }

  private String cannotUse(String why) {
    return "cannot use the table " + table + ": " + why;
  }
}
