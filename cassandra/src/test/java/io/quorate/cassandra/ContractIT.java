package io.quorate.cassandra;

import static io.quorate.client.contract.Fixtures.TIMEOUT;
import static io.quorate.client.contract.Fixtures.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.datastax.oss.driver.api.core.ConsistencyLevel;
import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import io.quorate.cassandra.cluster.CassandraCluster;
import io.quorate.cassandra.cluster.CassandraNode;
import io.quorate.cassandra.internal.CellTable;
import io.quorate.cassandra.internal.QuorumLevel;
import io.quorate.cassandra.internal.SchemaSetup;
import io.quorate.cassandra.internal.StatementStore;
import io.quorate.client.Codecs;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.UnavailableException;
import io.quorate.client.Versioned;
import io.quorate.client.contract.CoordinationContract;
import io.quorate.client.contract.KeyValueContract;
import io.quorate.client.contract.ObjectStoreContract;
import io.quorate.client.contract.TransactionContract;
import io.quorate.client.contract.UserCodeContract;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;

/** The contracts of our own nodes, on three healthy nodes of Cassandra. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ContractIT
    implements KeyValueContract,
        UserCodeContract,
        CoordinationContract,
        ObjectStoreContract,
        TransactionContract {
  private CassandraCluster cluster;
  private CqlSession session;
  private Quorate quorate;

  @BeforeAll
  @Timeout(600)
  void start() throws IOException {
    cluster = CassandraCluster.ofThree("ks", Map.of(), CassandraCluster.QUICK_JVM);
    session = cluster.session().build();
    quorate = connect();
  }

  @AfterAll
  void stop() throws IOException {
    try (CassandraCluster nodes = cluster;
        CqlSession connections = session) {
      quorate.close();
    }
  }

  @Override
  public Quorate quorate() {
    return quorate;
  }

  @Override
  public Quorate connect() {
    return CassandraQuorate.on(session, "ks", "cells").timeout(TIMEOUT).open();
  }

  @Test
  void cellKeepsTheHigherStampInEitherOrderAndAcrossAFlush() throws IOException {
    StatementStore cells =
        new SchemaSetup(session, new CellTable("ks", "cells"), QuorumLevel.GLOBAL).prepare();
    // Rising stamps with falling contents, across each edge at which a sign could be misread.
    List<Stamp> stamps =
        List.of(
            new Stamp(new Ticket(1, 0, 1), 127),
            new Stamp(new Ticket(1, 0, 1), 128),
            new Stamp(new Ticket(1, 0, 1), Long.MAX_VALUE),
            new Stamp(new Ticket(1, 0, 128), 0),
            new Stamp(new Ticket(1, Long.MAX_VALUE, 2), 0),
            new Stamp(new Ticket(1, Long.MIN_VALUE, 1), 0),
            new Stamp(new Ticket(1, -1, 1), 0),
            new Stamp(new Ticket(2, 0, 1), 0),
            new Stamp(new Ticket(Ticket.MAX_ROUND - 1, -1, 1), 0),
            new Stamp(new Ticket(Ticket.MAX_ROUND, 0, 1), 0));
    assertThat(stamps).isSorted();
    Map<String, Cell> winners = new HashMap<>();
    Map<String, Cell> afterFlush = new HashMap<>();
    for (int i = 1; i < stamps.size(); i++) {
      Cell low = new Cell(stamps.get(i - 1), bytes("zzzz"));
      Cell high = new Cell(stamps.get(i), bytes("a"));
      Map.of("rising", List.of(low, high), "falling", List.of(high, low))
          .forEach(
              (order, pair) -> {
                String name = order + high.stamp();
                pair.forEach(cell -> write(cells, name, cell));
                write(cells, "flushed " + name, pair.get(0));
                afterFlush.put("flushed " + name, pair.get(1));
                winners.putAll(Map.of(name, high, "flushed " + name, high));
              });
    }
    flush();
    afterFlush.forEach((name, cell) -> write(cells, name, cell));
    assertHold(cells, winners);
    flush();
    assertHold(cells, winners);
  }

  @Test
  void burstFarBeyondTheDriversRoomGoesThrough() {
    List<CompletableFuture<Optional<Versioned>>> reads =
        IntStream.range(0, 4000).mapToObj(i -> quorate.keyValue().getAsync("burst/" + i)).toList();
    assertThat(reads).map(CompletableFuture::join).containsOnly(Optional.empty());
  }

  @Test
  void classicConstructionRunsOnTheRegisters() {
    try (var object = quorate.classicObject("classic", 40L, Codecs.longs())) {
      object.invoke(n -> Transition.to(n + 2, null));
      assertThat(object.read()).isEqualTo(42);
    }
  }

  @Test
  void foreignRowIsReportedAndLeftAlone() {
    session.execute(
        SimpleStatement.newInstance(
                "UPDATE ks.cells SET cell = 0x01 WHERE name = 'foreign' AND kind = 'p'")
            .setConsistencyLevel(ConsistencyLevel.ALL));
    KeyValue kv = quorate.withTimeout(Duration.ofSeconds(1)).keyValue();
    CassandraCluster.await(
        "the cause is named",
        () ->
            catchThrowable(() -> kv.put("foreign", bytes("v"))) instanceof UnavailableException e
                && e.getMessage().contains("something other than Quorate"));
  }

  private void flush() throws IOException {
    for (CassandraNode node : cluster.nodes()) {
      node.flush("ks");
    }
  }

  private static void assertHold(StatementStore cells, Map<String, Cell> winners) {
    winners.forEach(
        (name, winner) ->
            assertThat(perform(cells, name, new Step.Read(CellKind.REGISTER)))
                .as(name)
                .usingRecursiveComparison()
                .isEqualTo(winner));
  }

  private static void write(StatementStore cells, String name, Cell cell) {
    perform(cells, name, new Step.Write(CellKind.REGISTER, cell));
  }

  private static Cell perform(StatementStore cells, String name, Step step) {
    AtomicReference<Outcome<Cell>> last = new AtomicReference<>();
    CassandraCluster.await(
        "a statement is done",
        () -> {
          CompletableFuture<Outcome<Cell>> answer = new CompletableFuture<>();
          cells.perform(name, step, answer::complete);
          last.set(answer.join());
          return last.get() instanceof Outcome.Success;
        });
    return ((Outcome.Success<Cell>) last.get()).result();
  }
}
