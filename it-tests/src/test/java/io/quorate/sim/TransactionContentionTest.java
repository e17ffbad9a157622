package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.KeyValue;
import io.quorate.client.ObjectStore;
import io.quorate.client.Quorate;
import io.quorate.client.Transaction;
import io.quorate.client.internal.transaction.TransactionRunner.Committed;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Transactions that conflict with each other, with plain writers and with the forgetting of names.
 */
class TransactionContentionTest extends Scenario {
  private static final List<String> ACCOUNTS =
      IntStream.range(0, 10).mapToObj(i -> "bank/" + i).toList();

  @ParameterizedTest
  @CsvSource({"0,0,1", "0,20,8", "20,20,30"})
  void sixteenClientsOnTenAccountsAllGetTheirShare(int nodeMillis, int farMillis, int seconds) {
    world.network().setDistanceBetweenNodes(Duration.ofMillis(nodeMillis));
    runMillis(nodeMillis == 0 ? 0 : 40_000); // The helper has to notice the distance.
    ClosedLoops loops = new ClosedLoops(world, Duration.ofSeconds(seconds));
    for (int i = 0; i < 16; i++) {
      loops.start(clientAt(i % 2 == 0 ? 0 : farMillis), Duration.ZERO, this::transfer);
    }

    List<Long> counts = loops.counts();
    long total = counts.stream().mapToLong(count -> count).sum();
    System.out.println("transfers at " + nodeMillis + " and " + farMillis + " ms: " + counts);
    assertThat(Collections.min(counts)).isGreaterThan(total / counts.size() / 4);
    Quorate auditor = client().quorate();
    assertThat(ACCOUNTS.stream().mapToLong(name -> auditor.counter(name).get()).sum()).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void farReaderFinishesBesideBusyNearWriters(boolean byPrefix) {
    ClosedLoops loops = new ClosedLoops(world, Duration.ofSeconds(2));
    for (int i = 0; i < 2; i++) {
      loops.start(client(), Duration.ZERO, this::transfer);
      loops.start(
          client(),
          Duration.ZERO,
          writer -> writer.quorate().keyValue().putAsync("bank/note", bytes("x")));
    }
    loops.start(
        clientAt(20),
        Duration.ZERO,
        reader ->
            reader
                .client()
                .transactions()
                .runPrefetched(
                    byPrefix ? Set.of() : new TreeSet<>(ACCOUNTS),
                    byPrefix ? Set.of("bank/") : Set.of(),
                    tx -> ACCOUNTS.stream().mapToLong(name -> tx.counter(name).get()).sum())
                .thenAccept(audit -> assertThat(audit.result()).isZero()));

    List<Long> counts = loops.counts();
    System.out.println("beside a far reader: " + counts);
    assertThat(counts).allMatch(count -> count >= 3);
  }

  @Test
  void twoThatEachFindAPrefixEmptyNeverBothWriteIntoIt() {
    List<SimClient> clients = List.of(client(), client());
    for (int round = 0; round < 40; round++) {
      String prefix = "slot/" + round + "/";
      List<CompletableFuture<Committed<Boolean>>> calls = new ArrayList<>();
      for (SimClient client : clients) {
        Function<Transaction, Boolean> claim =
            tx -> {
              boolean empty = tx.list(prefix).findAny().isEmpty();
              if (empty) {
                tx.put(prefix + client.host(), bytes("x"));
              }
              return empty;
            };
        calls.add(client.client().transactions().runPrefetched(Set.of(), Set.of(prefix), claim));
        world.timeline().runFor(Duration.ofNanos(100_000L * round));
      }

      assertThat(calls.stream().map(call -> world.get(call).result()))
          .containsExactlyInAnyOrder(true, false);
    }
  }

  /**
   * Otherwise a reader could miss a token that moves between two keys at both of them. Here no
   * tombstone is left to show that the name was used.
   */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nameThatCameAndWentBetweenTwoReadsIsAConflict(boolean byPrefix) {
    SimClient reader = client();
    KeyValue mover = client().quorate().keyValue();
    AtomicInteger runs = new AtomicInteger();
    CompletableFuture<Boolean> firstRunMayEnd = new CompletableFuture<>();
    CompletableFuture<Boolean> call =
        reader.spawn(
            () ->
                reader
                    .quorate()
                    .withTimeout(Duration.ofHours(1))
                    .transact(
                        tx -> {
                          boolean found =
                              byPrefix
                                  ? tx.list("token/").findAny().isPresent()
                                  : tx.get("token/a").or(() -> tx.get("token/b")).isPresent();
                          if (runs.incrementAndGet() == 1) {
                            reader.await(firstRunMayEnd);
                          }
                          return found;
                        }));
    runMillis(100);
    mover.put("token/a", bytes("x"));
    mover.delete("token/a");
    BooleanSupplier forgotten =
        () ->
            world.nodes().stream()
                .allMatch(
                    node ->
                        node.disk().durable(new CellKey(CellKind.PROPOSAL, "token/a")).isEmpty());
    assertThat(world.timeline().runUntil(forgotten, Duration.ofMinutes(10))).isTrue();
    firstRunMayEnd.complete(true);

    assertThat(world.get(call)).isFalse();
    assertThat(runs).hasValue(2);
  }

  @Test
  void transactionOnOneNameCostsAReadAndAnUpdate() {
    SimClient client = client();
    client.quorate().counter("n").add(1);
    List<ReplicaProto.HelpCall> sent = new ArrayList<>();
    intercept(
        MessageInterceptor.observingRequests(
            (from, to, request) ->
                sent.addAll(
                    from.equals(client.host()) ? request.getHelp().getCallsList() : List.of())));

    assertThat(client.quorate().<Long>transact(tx -> tx.counter("n").add(1))).isEqualTo(2);
    runMillis(100);
    assertThat(sent).map(ReplicaProto.HelpCall::getCommandsCount).containsExactly(0, 1);
  }

  /** By the time that a far call has resolved one intent, the next is there. */
  @ParameterizedTest
  @ValueSource(strings = {"read", "command", "function"})
  void farPlainCallFinishesBesideBusyNearTransactions(String kind) {
    ClosedLoops loops = new ClosedLoops(world, Duration.ofSeconds(6));
    for (int i = 0; i < 4; i++) {
      loops.start(client(), Duration.ZERO, this::writeBothObjects);
    }
    loops.start(
        clientAt(100),
        Duration.ZERO,
        far -> {
          ObjectStore<Long> objects = far.quorate().objects(Codecs.longs());
          return switch (kind) {
            case "read" -> objects.getAsync("a");
            case "command" -> objects.putAsync("a", 1L);
            default -> objects.object("a", 0L).invokeAsync(n -> Transition.to(n + 1, n));
          };
        });

    List<Long> counts = loops.counts();
    System.out.println("beside a far " + kind + ": " + counts);
    assertThat(counts).allMatch(count -> count >= 4);
  }

  private CompletableFuture<?> writeBothObjects(SimClient client) {
    return client
        .client()
        .transactions()
        .runPrefetched(
            new TreeSet<>(List.of("a", "b")),
            Set.of(),
            tx ->
                tx.objects(Codecs.longs()).put("a", 0L) + tx.objects(Codecs.longs()).put("b", 0L));
  }

  private SimClient clientAt(int millis) {
    SimClient client = world.newClient();
    world.network().setDistance(client, Duration.ofMillis(millis));
    return client;
  }

  private CompletableFuture<?> transfer(SimClient client) {
    int from = world.timeline().random().nextInt(10);
    int to = (from + 1 + world.timeline().random().nextInt(9)) % 10;
    return client
        .client()
        .transactions()
        .runPrefetched(
            new TreeSet<>(List.of(ACCOUNTS.get(from), ACCOUNTS.get(to))),
            Set.of(),
            tx -> tx.counter(ACCOUNTS.get(from)).add(-5) + tx.counter(ACCOUNTS.get(to)).add(5));
  }
}
