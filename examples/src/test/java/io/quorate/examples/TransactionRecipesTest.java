package io.quorate.examples;

import static io.quorate.examples.TransactionRecipes.ACCOUNTS;
import static io.quorate.examples.TransactionRecipes.once;
import static io.quorate.examples.TransactionRecipes.setEmail;
import static io.quorate.examples.TransactionRecipes.transfer;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.examples.TransactionRecipes.Account;
import io.quorate.server.EmbeddedCluster;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(120)
class TransactionRecipesTest {
  private final EmbeddedCluster cluster = EmbeddedCluster.start(1);
  private final Quorate quorate = cluster.connect().withTimeout(Duration.ofMinutes(1));

  @AfterAll
  void stop() {
    quorate.close();
    cluster.close();
  }

  @Test
  void transfersNeverOverdraw() {
    quorate.objects(ACCOUNTS).put("accounts/ann", new Account(100));

    assertThat(
            atOnce(i -> quorate.transact(tx -> transfer(tx, "accounts/ann", "accounts/bob", 40))))
        .containsExactlyInAnyOrder(true, true, false, false);
    assertThat(quorate.objects(ACCOUNTS).get("accounts/ann").orElseThrow().value().cents())
        .isEqualTo(20);
    assertThat(quorate.objects(ACCOUNTS).get("accounts/bob").orElseThrow().value().cents())
        .isEqualTo(80);
  }

  @Test
  void addressHasOneUserAndIsFreedByAChange() {
    List<Boolean> won = atOnce(i -> quorate.transact(tx -> setEmail(tx, "u" + i, "a@example.com")));
    assertThat(won).containsOnlyOnce(true);

    String winner = "u" + won.indexOf(true);
    boolean moved = quorate.transact(tx -> setEmail(tx, winner, "b@example.com"));
    boolean tookOld = quorate.transact(tx -> setEmail(tx, "late", "a@example.com"));
    boolean tookNew = quorate.transact(tx -> setEmail(tx, "late", "b@example.com"));
    assertThat(List.of(moved, tookOld, tookNew)).containsExactly(true, true, false);
  }

  @Test
  void repeatsOfARequestApplyOnceAndGetItsResult() {
    assertThat(atOnce(i -> order("first"))).containsOnly(1L);
    assertThat(order("second")).isEqualTo(2);
    assertThat(order("first")).isOne();
    assertThat(quorate.counter("orders").get()).isEqualTo(2);
  }

  private long order(String requestId) {
    return once(quorate, requestId, Codecs.longs(), tx -> tx.counter("orders").add(1));
  }

  private static <R> List<R> atOnce(IntFunction<R> call) {
    List<CompletableFuture<R>> calls =
        IntStream.range(0, 4)
            .mapToObj(
                i ->
                    CompletableFuture.supplyAsync(
                        () -> call.apply(i), task -> new Thread(task).start()))
            .toList();
    return calls.stream().map(CompletableFuture::join).toList();
  }
}
