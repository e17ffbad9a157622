package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.construction.internal.object.TransactionPin;
import io.quorate.construction.internal.type.transaction.TransactionCommand.AddPin;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What others see of a transaction whose client or helper stops, and what is left of it. */
class TransactionFaultsTest extends Scenario {
  private static final List<String> NAMES = List.of("t/a", "t/b", "t/c");

  /** Each step of a commit takes over a millisecond here, so this lands in every one of them. */
  static Stream<Arguments> moments() {
    return IntStream.range(0, 36)
        .boxed()
        .flatMap(i -> Stream.of(Arguments.of(i * 400, true), Arguments.of(i * 400, false)));
  }

  @ParameterizedTest
  @MethodSource("moments")
  void clientThatStopsAtAnyStepDelaysOthersBrieflyAndLeavesNothing(int micros, boolean dies) {
    SimClient owner = client();
    Quorate other = client().quorate();
    NAMES.forEach(name -> owner.quorate().keyValue().put(name, bytes("old")));
    NAMES.forEach(name -> other.keyValue().get(name));

    CompletableFuture<?> call = replaceAll(owner);
    world.timeline().runFor(Duration.ofNanos(1000L * micros));
    if (dies) {
      owner.process().kill();
    } else {
      owner.process().pause();
    }
    Set<String> seen = new HashSet<>();
    Duration delay =
        timeOf(() -> NAMES.forEach(name -> seen.add(text(other.keyValue().get(name)))));

    assertThat(delay).isLessThan(Duration.ofMillis(150));
    runMillis(1000);
    assertThat(markedNames()).isEmpty();
    if (!dies) {
      owner.process().resume();
      world.get(call);
      assertThat(NAMES)
          .allSatisfy(name -> assertThat(text(other.keyValue().get(name))).isEqualTo("new"));
    }
    assertThat(NAMES.stream().map(name -> text(other.keyValue().get(name))).distinct()).hasSize(1);
    assertThat(seen).isSubsetOf("old", "new");
  }

  @Test
  void watcherHearsADeadClientsCommitWithinASecond() {
    SimClient owner = client();
    RecordingListener watcher = new RecordingListener();
    NAMES.forEach(name -> owner.quorate().keyValue().put(name, bytes("old")));
    client().quorate().keyValue().watch("t/c", watcher);
    runMillis(50);
    watcher.takeEvents();

    world.get(replaceAll(owner));
    owner.process().kill();
    assertThat(markedNames()).as("what the client had yet to finish").contains("t/c");
    runMillis(1000);

    assertThat(watcher.takeEvents()).containsExactly("t/c=new");
    assertThat(markedNames()).isEmpty();
  }

  @Test
  void abortedTransactionMovesNoVersionAndWakesNoWatcher() {
    SimClient owner = client();
    KeyValue kv = client().quorate().keyValue();
    long version = kv.put("t/a", bytes("old"));
    RecordingListener watcher = new RecordingListener();
    kv.watchPrefix("t/", watcher);
    runMillis(50);
    watcher.takeEvents();

    var unused = replaceAll(owner);
    world.timeline().runUntil(() -> markedNames().containsAll(NAMES), Duration.ofSeconds(1));
    owner.process().kill();
    assertThat(markedNames()).containsAll(NAMES);
    runMillis(2000);

    assertThat(markedNames()).isEmpty();
    assertThat(watcher.takeEvents()).isEmpty();
    assertThat(kv.compareAndSet("t/a", version, bytes("next")).succeeded()).isTrue();
    assertThat(kv.compareAndSet("t/b", 0, bytes("next")).succeeded()).isTrue();
  }

  @Test
  void pinsOfADeadClientGo() {
    SimClient owner = client();
    KeyValue kv = client().quorate().keyValue();
    var unused =
        owner.client().access().invokeAsync("t/a", 0, new AddPin(new TransactionPin(1, 100)));
    unused = owner.client().access().invokeAsync("t/b", 0, new AddPin(new TransactionPin(1, 100)));
    runMillis(20);
    owner.process().kill();

    assertThat(timeOf(() -> kv.get("t/a"))).isLessThan(Duration.ofMillis(10));
    assertThat(timeOf(() -> kv.put("t/a", bytes("x"))))
        .isBetween(Duration.ofMillis(100), Duration.ofMillis(150));
    assertThat(markedNames()).contains("t/b");
    runMillis(1000);
    assertThat(markedNames()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void deathOfAnyNodeCausesNoErrorAndNoPause(int victim) {
    ClosedLoops loops = new ClosedLoops(world, Duration.ofMillis(400));
    long[] slowest = {0};
    for (int i = 0; i < 4; i++) {
      Set<String> names = Set.of("own/" + i + "/a", "own/" + i + "/b");
      loops.start(
          client(),
          Duration.ZERO,
          client -> {
            long start = world.timeline().now();
            return client
                .client()
                .transactions()
                .runPrefetched(
                    new TreeSet<>(names),
                    Set.of(),
                    tx -> names.stream().mapToLong(name -> tx.counter(name).add(1)).sum())
                .thenRun(() -> slowest[0] = Math.max(slowest[0], world.timeline().now() - start));
          });
    }
    runMillis(100);
    world.node(victim).crash();

    List<Long> counts = loops.counts();
    Quorate last = client().quorate();
    for (int i = 0; i < 4; i++) {
      assertThat(last.counter("own/" + i + "/b").get()).isEqualTo(counts.get(i));
    }
    assertThat(Duration.ofNanos(slowest[0])).isLessThan(Duration.ofMillis(150));
  }

  /** Writes the three names, having read one of them and a fourth that has to be validated. */
  private static CompletableFuture<?> replaceAll(SimClient client) {
    return client
        .client()
        .transactions()
        .runPrefetched(
            new TreeSet<>(List.of("t/a", "u")),
            Set.of(),
            tx -> {
              NAMES.forEach(name -> tx.put(name, bytes("new")));
              return tx.get("u").isPresent();
            });
  }

  private Set<String> markedNames() {
    Set<String> marked = new TreeSet<>();
    for (SimNode node : world.nodes()) {
      for (CellKey key : node.disk().keys()) {
        if (key.kind() == CellKind.PROPOSAL
            && StateHeader.of(node.disk().durable(key)).isMarked()) {
          marked.add(key.name());
        }
      }
    }
    return marked;
  }
}
