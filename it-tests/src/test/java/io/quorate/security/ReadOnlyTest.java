package io.quorate.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Codecs;
import io.quorate.client.KeyValue;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.Quorate;
import io.quorate.client.Routing;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.Lifetime;
import io.quorate.construction.internal.object.StateHeader;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Reads that have to write, made with a read-only token. One node is down, so that each read sees
 * the cells of both others.
 */
class ReadOnlyTest extends SecuredCluster {
  @BeforeAll
  void stopOneNode() {
    cluster.stopNode(2);
  }

  @Test
  void registerThatOneNodeHasIsWrittenBack() throws Exception {
    Cell lone = new Cell(new Stamp(new Ticket(7, 7, 7), 0), new byte[] {'x'});
    write(0, "register", CellKind.REGISTER, lone);
    try (Quorate reader = connect(READER)) {
      assertThat(reader.register("register", "", Codecs.strings()).read()).isEqualTo("x");
    }
    assertThat(read(1, "register", CellKind.REGISTER).stamp()).isEqualTo(lone.stamp());
  }

  @Test
  void proposalThatOneNodeHasIsWrittenBack() throws Exception {
    putDirectly("half");
    Cell old = read(0, "half", CellKind.PROPOSAL);
    byte[] changed = old.value().clone();
    changed[changed.length - 1] = 2;
    write(
        0,
        "half",
        CellKind.PROPOSAL,
        new Cell(new Stamp(old.ticket(), old.stamp().lap() + 1), changed));
    try (Quorate reader = connect(READER)) {
      assertThat(reader.keyValue().get("half").orElseThrow().value()).containsExactly(2);
    }
    assertThat(read(1, "half", CellKind.PROPOSAL).value()).endsWith(2);
  }

  @Test
  void abandonedEntrantIsOvertaken() throws Exception {
    long version = admin.keyValue().put("entered", new byte[] {1});
    Ticket entrant = new Ticket(read(0, "entered", CellKind.RACE).ticket().round() + 1, 7, 7);
    write(0, "entered", CellKind.RACE, Cell.race(entrant));
    write(1, "entered", CellKind.RACE, Cell.race(entrant));
    try (Quorate reader = connect(READER)) {
      assertThat(reader.keyValue().list("entered"))
          .extracting(KeyValue.Entry::version)
          .containsExactly(version);
    }
    assertThat(read(1, "entered", CellKind.PROPOSAL).ticket().isAbove(entrant)).isTrue();
  }

  /** The expiry is forged, so that it has passed before any node could have acted on it. */
  @Test
  void expiredKeyIsDeletedBeforeItReadsAsAbsent() throws Exception {
    putDirectly("expired");
    Cell old = read(0, "expired", CellKind.PROPOSAL);
    BinaryReader rest = StateHeader.readerOf(old.value());
    StateHeader was = StateHeader.read(rest);
    byte[] value =
        new StateHeader(was.type(), was.version() + 1, 0, Lifetime.until(1), false)
            .write(rest.remaining())
            .put(rest.getBytes(rest.remaining()))
            .toBytes();
    Cell expired = new Cell(new Stamp(old.ticket(), old.stamp().lap() + 1), value);
    try (Quorate reader = connect(READER)) {
      assertThat(reader.keyValue().get("expired")).isPresent();
      write(0, "expired", CellKind.PROPOSAL, expired);
      write(1, "expired", CellKind.PROPOSAL, expired);
      assertThat(reader.keyValue().get("expired")).isEmpty();
    }
    assertThat(StateHeader.of(read(1, "expired", CellKind.PROPOSAL)).type()).isEmpty();
  }

  @Test
  void readerChangesNothing() {
    admin.counter("count").add(1);
    try (Quorate reader = connect(READER)) {
      assertThatThrownBy(() -> reader.counter("count").add(1))
          .isInstanceOf(PermissionDeniedException.class);
      assertThat(reader.counter("count").get()).isEqualTo(1);
    }
  }

  /**
   * The tests go on under this write's ticket, so it must not be one that the helper still uses.
   */
  private void putDirectly(String key) {
    try (Quorate writer = client().token(ADMIN).routing(Routing.DIRECT).connect()) {
      writer.keyValue().put(key, new byte[] {1});
    }
  }

  private Cell read(int node, String name, CellKind kind) throws Exception {
    try (RawReplica replica = new RawReplica(channels.get(node), ADMIN)) {
      return replica.read(kind, name);
    }
  }

  private void write(int node, String name, CellKind kind, Cell cell) throws Exception {
    try (RawReplica replica = new RawReplica(channels.get(node), ADMIN)) {
      replica.perform(name, new Step.Write(kind, cell));
    }
  }
}
