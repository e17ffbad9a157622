package io.quorate.cassandra;

import static java.util.Objects.requireNonNull;

import com.datastax.oss.driver.api.core.ConsistencyLevel;
import com.datastax.oss.driver.api.core.CqlSession;
import io.quorate.cassandra.internal.CassandraBackend;
import io.quorate.cassandra.internal.CellTable;
import io.quorate.cassandra.internal.QuorumLevel;
import io.quorate.cassandra.internal.SchemaSetup;
import io.quorate.cassandra.internal.StatementStore;
import io.quorate.client.Quorate;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.grpc.GrpcClientRuntime;
import java.time.Duration;

/**
 * Opens a {@link Quorate} on a table of Apache Cassandra. It uses plain quorum reads and writes,
 * and no lightweight transaction.
 *
 * <pre>{@code
 * try (Quorate quorate = CassandraQuorate.on(session, "shop", "quorate").open()) {
 *   long hits = quorate.counter("hits").add(1);
 * }
 * }</pre>
 *
 * <p>Listings, watches of a prefix and queues throw {@link UnsupportedOperationException}. Never
 * delete or change a row of the table by other means.
 */
public final class CassandraQuorate {
  private final CqlSession session;
  private final CellTable table;
  private boolean local;
  private Duration timeout = QuorateClient.DEFAULT_TIMEOUT;
  private long cacheBytes = GrpcClientRuntime.defaultCacheBytes();

  private CassandraQuorate(CqlSession session, CellTable table) {
    this.session = requireNonNull(session, "session");
    this.table = table;
  }

  /**
   * Starts to describe a client. The names are taken as Cassandra stores them: without quotes, and
   * in their exact case.
   *
   * @param session stays the caller's to close, after the client
   * @param keyspace has to exist
   */
  public static CassandraQuorate on(CqlSession session, String keyspace, String table) {
    return new CassandraQuorate(session, new CellTable(keyspace, table));
  }

  /**
   * Sets the level of every statement, whatever the session's own is. The table records it, and
   * refuses clients that differ.
   *
   * @param level {@code QUORUM}, the default; or {@code LOCAL_QUORUM}, which ties the table to the
   *     session's local data centre
   */
  public CassandraQuorate consistency(ConsistencyLevel level) {
    this.local = QuorumLevel.isLocal(level);
    return this;
  }

  /** Sets the time that each call may take. The default is 5 seconds. */
  public CassandraQuorate timeout(Duration timeout) {
    this.timeout = QuorateClient.checkTimeout(timeout);
    return this;
  }

  /** See {@link Quorate.Builder#cacheBytes}. */
  public CassandraQuorate cacheBytes(long bytes) {
    if (bytes < 0) {
      throw new IllegalArgumentException("the cache size is negative: " + bytes);
    }
    this.cacheBytes = bytes;
    return this;
  }

  /** Returns the statement that creates the table, for somebody who may run it. */
  public String createTableCql() {
    return table.createCql(quorums());
  }

  /**
   * Creates the table if it is missing, checks it and the nodes, and returns the client.
   *
   * @throws IllegalStateException if the keyspace, the table or a node is set up in a way that
   *     could lose a write
   * @throws PermissionDeniedException if the session's role lacks a right; the message has the CQL
   *     for an administrator
   * @throws UnavailableException if Cassandra does not answer
   */
  public Quorate open() {
    QuorumLevel quorums = quorums();
    StatementStore cells = new SchemaSetup(session, table, quorums).prepare();
    GrpcClientRuntime runtime = GrpcClientRuntime.withOwnThreads(cacheBytes);
    return QuorateClient.open(
            runtime, newParticipant -> new CassandraBackend(runtime.loop(), cells, newParticipant))
        .withTimeout(timeout);
  }

  private QuorumLevel quorums() {
    return local ? QuorumLevel.localTo(session) : QuorumLevel.GLOBAL;
  }
}
