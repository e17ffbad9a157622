package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Quorate;
import io.quorate.client.Transaction;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a transaction sees of names that come and go under a prefix. */
class TransactionPrefixTest extends TransactionScenario {
  private static final List<String> PLACES = List.of("t/a", "t/b");

  private final SimClient owner = directClient();
  private final Quorate other = client().quorate();

  @Test
  void readByNameAgreesWithAnEarlierListing() {
    assertListingAgreesWith(tx -> tx.get("t/a").stream().count());
  }

  @Test
  void widerListingAgreesWithAnEarlierOne() {
    assertListingAgreesWith(tx -> tx.list("t").count());
  }

  @Test
  void writeThatReadsItsNameAgreesWithAnEarlierListing() {
    assertListingAgreesWith(tx -> tx.delete("t/a") ? 1 : 0);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 10, 40})
  void movingTokenIsSeenExactlyOnceWhileTombstonesAreForgotten(int graceMillis) {
    forgetTombstonesAfter(Duration.ofMillis(graceMillis));
    other.keyValue().put("t/a", bytes("token"));
    List<Long> seen = new ArrayList<>();
    ClosedLoops readers = new ClosedLoops(world, Duration.ofSeconds(4));
    for (int millis : List.of(10, 60)) {
      for (boolean lists : List.of(true, false)) {
        SimClient reader = client();
        world.network().setDistance(reader, Duration.ofMillis(millis));
        readers.start(reader, Duration.ZERO, c -> countTokens(c, lists).thenAccept(seen::add));
      }
    }
    int forgotten = 0;
    for (int move = 0; move < 30; move++) {
      String from = PLACES.get(move % 2);
      String to = PLACES.get(1 - move % 2);
      other.transact(tx -> tx.delete(from) && tx.keyValue().put(to, bytes("token")) > 0);
      Duration stay = Duration.ofMillis(world.timeline().random().nextInt(300));
      forgotten += world.timeline().runUntil(() -> isForgotten(from), stay) ? 1 : 0;
    }

    assertThat(readers.counts()).allMatch(count -> count > 0);
    assertThat(seen).containsOnly(1L);
    assertThat(forgotten).as("moves whose tombstone was forgotten").isPositive();
  }

  /** A key appears after the first run has listed its prefix, and before it looks again. */
  private void assertListingAgreesWith(ToLongFunction<Transaction> secondLook) {
    block(owner, "pause");
    CompletableFuture<List<Long>> seen =
        start(
            owner,
            tx -> {
              long listed = tx.list("t/").count();
              tx.get("pause");
              return List.of(listed, secondLook.applyAsLong(tx));
            });
    runMillis(20);
    other.keyValue().put("t/a", bytes("x"));
    unblock(owner, "pause");

    assertThat(world.get(seen)).containsExactly(1L, 1L);
  }

  private static CompletableFuture<Long> countTokens(SimClient client, boolean lists) {
    return client
        .client()
        .transactions()
        .runPrefetched(
            lists ? Set.of() : new TreeSet<>(PLACES),
            lists ? Set.of("t/") : Set.of(),
            tx ->
                lists
                    ? tx.list("t/").count()
                    : PLACES.stream().filter(name -> tx.get(name).isPresent()).count())
        .thenApply(committed -> committed.result());
  }
}
