package io.quorate.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.AtomicRegister;
import io.quorate.client.Codecs;
import io.quorate.client.KeyValue;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.Quorate;
import io.quorate.client.Routing;
import io.quorate.client.UnavailableException;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Once a read has returned a value, no later one returns an older. */
class ReadsTest extends Scenario {
  @Test
  void registerWriteThatReachedOneReplicaStaysOnceRead() {
    SimClient writer = client();
    registerOf(writer.quorate()).write("old");
    storeOnlyAt(writer, a);
    assertThatThrownBy(() -> registerOf(writer.quorate()).write("new"))
        .isInstanceOf(OutcomeUnknownException.class);

    assertThat(registerOf(clientWithout(a)).read()).isEqualTo("old");
    assertThat(registerOf(clientWithout(c)).read()).isEqualTo("new");
    assertThat(registerOf(clientWithout(a)).read()).isEqualTo("new");
  }

  @Test
  void proposalThatReachedOneReplicaStaysOnceRead() {
    stallPutAtA();
    assertThat(text(clientWithout(a).keyValue().get("k"))).isEqualTo("old");
    assertThat(text(clientWithout(c).keyValue().get("k"))).isEqualTo("new");
    assertThat(text(clientWithout(a).keyValue().get("k"))).isEqualTo("new");
  }

  @Test
  void proposalThatReachedOneReplicaStaysOnceAHelperHasReadIt() {
    stallPutAtA();
    world.network().cut(a.id(), c.id());

    assertThat(text(client(Routing.HELPER).quorate().keyValue().get("k"))).isEqualTo("new");
    assertThat(text(clientWithout(a).keyValue().get("k"))).isEqualTo("new");
  }

  @Test
  void proposalThatWasPassedOverNeverAppears() {
    stallPutAtA();
    assertThat(clientWithout(a).keyValue().renew("k", Duration.ofDays(1))).isPresent();
    assertThat(text(clientWithout(c).keyValue().get("k"))).isEqualTo("old");
  }

  @OnBothRoutes
  void readOutlivesAnEntrantThatDied(Routing routing) {
    world.conditions().routing = routing;
    client().quorate().keyValue().put("k", bytes("v"));
    SimClient entrant = client(Routing.DIRECT);
    var unused = entrant.quorate().keyValue().putAsync("k", bytes("never"));
    world.timeline().runUntil(a.disk()::isSyncing, Duration.ofSeconds(1));
    entrant.process().kill();
    assertThat(text(client().quorate().keyValue().get("k"))).isEqualTo("v");
  }

  @OnBothRoutes
  void noAnswerComesFromACachedStateAlone(Routing routing) {
    KeyValue ada = client(routing).quorate().keyValue();
    ada.put("k", bytes("first"));
    long latest = client(Routing.DIRECT).quorate().keyValue().put("k", bytes("second"));
    // The comparison fails on the state that ada or her helper has cached, and holds on the true
    // one.
    assertThat(ada.compareAndSet("k", latest, bytes("third")).succeeded()).isTrue();
  }

  @Test
  void concurrentWritesOfOneClientNeverShareAStamp() {
    AtomicRegister<String> register = registerOf(client().quorate());
    world.conditions().maxLatencyNanos *= 8;
    for (int round = 0; round < 50; round++) {
      List.of(register.writeAsync("x" + round), register.writeAsync("y" + round))
          .forEach(world::await);
      runMillis(20);
      assertThat(world.nodes())
          .map(
              node ->
                  new String(
                      node.disk().durable(new CellKey(CellKind.REGISTER, "r")).value(), UTF_8))
          .containsOnly("y" + round);
    }
  }

  @Test
  void writeThatCannotOutbidAFaultyStampIsRefused() {
    intercept(
        MessageInterceptor.rewritingRequests(
            (from, to, request) -> {
              ReplicaRequest.Builder forged = request.toBuilder();
              for (var exchange : forged.getExchangesBuilderList()) {
                var step = exchange.getStepsBuilder(0);
                if (step.hasWrite()) {
                  step.getWriteBuilder().setRound(Ticket.MAX_ROUND).setParticipant(-1);
                }
              }
              return List.of(forged.build());
            }));
    registerOf(client().quorate()).write("faulty");
    heal();
    assertThatThrownBy(() -> registerOf(client().quorate()).write("lost"))
        .isInstanceOf(UnavailableException.class);
  }

  @Test
  void readOfUnsyncedDataWaitsForTheSync() {
    SimClient writer = client();
    Quorate reader = client().quorate();
    world.conditions().minSyncNanos = world.conditions().maxSyncNanos = MILLISECONDS.toNanos(50);
    var unused = registerOf(writer.quorate()).writeAsync("new");
    runMillis(5);
    CompletableFuture<String> read = registerOf(reader).readAsync();
    runMillis(40);
    assertThat(read).isNotDone();
    assertThat(world.get(read)).isEqualTo("new");
  }

  @Test
  void listingJoinsWhatDifferentMajoritiesHold() {
    List<String> keys = IntStream.range(10, 40).mapToObj(i -> "p/" + i).toList();
    List<Quorate> writers = List.of(clientWithout(a), clientWithout(b), clientWithout(c));
    for (int i = 0; i < keys.size(); i++) {
      writers.get(i / 2 % 3).keyValue().put(keys.get(i), bytes("v"));
    }
    for (SimNode missing : world.nodes()) {
      KeyValue reader = clientWithout(missing).keyValue();
      List<String> listed = new ArrayList<>();
      for (Optional<String> next = Optional.of(""); next.isPresent(); ) {
        KeyValue.Page page = reader.list("p/", next.get(), 4);
        page.entries().forEach(entry -> listed.add(entry.key()));
        next = page.next();
      }
      assertThat(listed).isEqualTo(keys);
    }
  }

  private void stallPutAtA() {
    SimClient writer = client(Routing.DIRECT);
    writer.quorate().keyValue().put("k", bytes("old"));
    storeOnlyAt(writer, a);
    assertThatThrownBy(() -> writer.quorate().keyValue().put("k", bytes("new")))
        .isInstanceOf(OutcomeUnknownException.class);
  }

  private static AtomicRegister<String> registerOf(Quorate quorate) {
    return quorate.register("r", "initial", Codecs.strings());
  }
}
