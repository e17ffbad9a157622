package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.quorum.Transport;
import io.quorate.client.internal.wire.Address;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Tests a client's stream to a one-node cluster. The test itself plays the part of the node. */
class SlowStreamTest {
  private final World world = World.formed(1, 1);
  private final ReplicaProto.NodeInfo node = world.node(0).info();
  private final List<Transport.Listener> streams = new ArrayList<>();
  private final List<Long> sent = new ArrayList<>();
  private final ReplicaSetClient replicas =
      new ReplicaSetClient(world.newClient().process(), this::open);
  private boolean ready = true;

  @BeforeEach
  void connect() {
    replicas.connect(world.addresses());
    streams.get(0).onResponse(ReplicaResponse.newBuilder().setNode(node).build());
  }

  @Test
  void streamThatTakesNothingMoreAndFallsSilentIsReplaced() {
    ask();
    ready = false;
    ask();
    answer(sent.get(0));
    world.timeline().runFor(Duration.ofSeconds(6));
    assertThat(streams).hasSize(2);
  }

  @Test
  void memberThatIsSlowButAnswersGetsNoRepeats() {
    for (int i = 0; i < 20; i++) {
      ask();
    }
    for (int i = 0; i < 20; i++) {
      answer(sent.get(i));
      world.timeline().runFor(Duration.ofMillis(50));
    }
    assertThat(sent).hasSize(20);
  }

  @Test
  void exchangeThatWasPassedOverIsRepeated() {
    ask();
    ask();
    answer(sent.get(1));
    world.timeline().runFor(Duration.ofMillis(150));
    assertThat(sent).containsExactly(1L, 2L, 1L);
  }

  private void ask() {
    replicas.send(
        Exchange.of("x", new Step.Write(CellKind.RACE, Cell.race(new Ticket(1, 1, 1)))),
        replies -> {},
        refused -> {});
    world.timeline().runFor(Duration.ofMillis(1));
  }

  private void answer(long id) {
    var response =
        ReplicaResponse.newBuilder()
            .setCluster(node.getConfiguration().getCluster())
            .setEpoch(node.getConfiguration().getEpoch())
            .setIncarnation(node.getIncarnation());
    response.addRepliesBuilder().setId(id);
    streams.get(0).onResponse(response.build());
  }

  private Transport.Link open(Address address, Transport.Listener listener) {
    streams.add(listener);
    return new Transport.Link() {
      @Override
      public boolean isReady() {
        return ready;
      }

      @Override
      public void send(ReplicaRequest request) {
        request.getExchangesList().forEach(exchange -> sent.add(exchange.getId()));
      }

      @Override
      public void close() {}
    };
  }
}
