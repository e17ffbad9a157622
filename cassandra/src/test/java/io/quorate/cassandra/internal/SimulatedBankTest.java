package io.quorate.cassandra.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.cassandra.Bank;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.Quorate;
import io.quorate.client.Transaction;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.QuorateClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Transfers and audits on a simulated Cassandra, where no node finishes what a client leaves. */
class SimulatedBankTest {
  private static final int CLIENTS = 3;
  private static final int CALLS = 15;

  static IntStream seeds() {
    return IntStream.range(0, 20);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void everyAuditFindsTheSameTotal(int seed) {
    SimLoop loop = new SimLoop(seed);
    SimCassandra cassandra = new SimCassandra(loop, SimCassandra.PlantedBug.NONE);
    cassandra.loss = seed % 4 * 0.02;
    List<Long> totals = new ArrayList<>();
    List<Long> transfers = new ArrayList<>();
    List<CompletableFuture<?>> runs = new ArrayList<>();
    for (int i = 0; i < CLIENTS; i++) {
      // One client has a short timeout, so it gives up in the middle of its commits.
      Quorate quorate =
          loop.connect(cassandra).withTimeout(Duration.ofMillis(i == 0 ? 90 : 20_000));
      CompletableFuture<?> calls = CompletableFuture.completedFuture(true);
      for (int call = 0; call < CALLS; call++) {
        calls =
            calls
                .thenCompose(last -> run(quorate, Bank.randomTransfer(loop.random()), transfers))
                .thenCompose(last -> run(quorate, Bank::total, totals));
      }
      runs.add(calls);
    }
    runs.forEach(loop::await);
    runs.forEach(CompletableFuture::join);
    cassandra.loss = 0;

    assertThat(transfers).hasSizeGreaterThan(CALLS);
    assertThat(totals).containsOnly(0L);
    assertThat(loop.connect(cassandra).transact(Bank::total)).isZero();
  }

  private static CompletableFuture<Boolean> run(
      Quorate quorate, Function<Transaction, Long> function, List<Long> results) {
    return ((QuorateClient) quorate)
        .transactions()
        .runPrefetched(new TreeSet<>(Bank.ACCOUNTS), Set.of(), function)
        .thenApply(committed -> results.add(committed.result()))
        .exceptionally(
            failure -> {
              assertThat(failure.getCause())
                  .isInstanceOfAny(UnavailableException.class, OutcomeUnknownException.class);
              return false;
            });
  }
}
