package io.quorate.client.contract;

import static io.quorate.client.contract.Fixtures.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Codecs;
import io.quorate.client.Counter;
import io.quorate.client.Lease;
import io.quorate.client.NotHeldException;
import io.quorate.client.Quorate;
import io.quorate.client.Stored;
import io.quorate.client.Transaction;
import io.quorate.client.WrongTypeException;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.primitives.Codec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** What transactions by name do on every back end. */
public interface TransactionContract extends Contract {
  /** The user's type of these tests. */
  record Balance(long cents) {}

  Codec<Balance> BALANCES = Codecs.json(Balance.class);

  static boolean transfer(Transaction tx, String from, String to, long cents) {
    SharedObject<Balance> source = tx.object(from, new Balance(100), BALANCES);
    SharedObject<Balance> target = tx.object(to, new Balance(100), BALANCES);
    if (source.read().cents() < cents) {
      return false;
    }
    source.invoke(a -> Transition.to(new Balance(a.cents() - cents), true));
    return target.invoke(a -> Transition.to(new Balance(a.cents() + cents), true));
  }

  @Test
  default void keysCountersAndObjectsCommitTogetherUnderOneVersion() {
    quorate().keyValue().put("tx/one/old", bytes("old"));
    long seen =
        quorate()
            .transact(
                tx -> {
                  transfer(tx, "tx/one/a", "tx/one/b", 30);
                  tx.put("tx/one/key", bytes("new"));
                  assertThat(tx.get("tx/one/key").orElseThrow().value()).isEqualTo(bytes("new"));
                  assertThat(tx.delete("tx/one/old")).isTrue();
                  assertThat(tx.get("tx/one/old")).isEmpty();
                  tx.counter("tx/one/count").add(2);
                  return tx.counter("tx/one/count").add(3);
                });

    assertThat(seen).isEqualTo(5);
    try (Quorate other = connect()) {
      Stored<Balance> a = other.objects(BALANCES).get("tx/one/a").orElseThrow();
      Stored<Balance> b = other.objects(BALANCES).get("tx/one/b").orElseThrow();
      assertThat(List.of(a.value().cents(), b.value().cents())).containsExactly(70L, 130L);
      assertThat(other.keyValue().get("tx/one/key").orElseThrow().version())
          .isEqualTo(a.version())
          .isEqualTo(b.version());
      assertThat(other.keyValue().get("tx/one/old")).isEmpty();
      assertThat(other.counter("tx/one/count").get()).isEqualTo(5);
    }
  }

  @Test
  default void exceptionChangesNothing() {
    IllegalStateException thrown = new IllegalStateException("no");
    Function<Transaction, Boolean> function =
        tx -> {
          transfer(tx, "tx/thrown/a", "tx/thrown/b", 1);
          throw thrown;
        };

    assertThatThrownBy(() -> quorate().transact(function)).isSameAs(thrown);
    assertThatThrownBy(() -> quorate().transactAsync(function).join()).cause().isSameAs(thrown);
    assertThat(quorate().objects(BALANCES).get("tx/thrown/a")).isEmpty();
  }

  @Test
  default void auditBesideTransfersAlwaysFindsTheSameTotal() {
    List<String> names = List.of("tx/bank/0", "tx/bank/1", "tx/bank/2", "tx/bank/3");
    Function<Transaction, Long> audit =
        tx ->
            names.stream()
                .mapToLong(n -> tx.object(n, new Balance(100), BALANCES).read().cents())
                .sum();
    try (Quorate other = connect()) {
      for (int round = 0; round < 8; round++) {
        List<CompletableFuture<Boolean>> transfers = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
          String from = names.get(i);
          String to = names.get((i + 1 + round % 3) % 4);
          transfers.add(
              (i % 2 == 0 ? other : quorate())
                  .transactAsync(
                      tx -> {
                        tx.counter("tx/bank/count").add(1);
                        return transfer(tx, from, to, 7);
                      }));
        }
        assertThat(quorate().transact(audit)).isEqualTo(400);
        transfers.forEach(CompletableFuture::join);
      }
      assertThat(other.transact(audit)).isEqualTo(400);
      assertThat(other.counter("tx/bank/count").get()).isEqualTo(32);
    }
  }

  @Test
  default void expiryAndFencingTokensWorkWithin() {
    quorate()
        .transact(
            tx -> {
              tx.keyValue().withTtl(Duration.ofHours(1)).put("tx/guard/brief", bytes("x"));
              return tx.keyValue().withFencingToken(9).put("tx/guard/fenced", bytes("x"));
            });
    assertThat(quorate().keyValue().get("tx/guard/brief").orElseThrow().expiresAt()).isPresent();

    assertThatThrownBy(
            () ->
                quorate()
                    .transact(
                        tx -> {
                          tx.delete("tx/guard/brief");
                          tx.put("tx/guard/fenced", bytes("y"));
                          return tx.keyValue()
                              .withFencingToken(8)
                              .put("tx/guard/fenced", bytes("z"));
                        }))
        .isInstanceOf(NotHeldException.class);
    assertThat(quorate().keyValue().get("tx/guard/brief")).isPresent();

    quorate().transact(tx -> tx.keyValue().put("tx/guard/fenced", bytes("unguarded")));
    assertThatThrownBy(() -> quorate().keyValue().withFencingToken(8).delete("tx/guard/fenced"))
        .isInstanceOf(NotHeldException.class);
  }

  @Test
  default void lockCannotTakePartEvenInAPutThatDoesNotReadIt() {
    try (Lease lease = quorate().lock("tx/type/lock").acquire()) {
      List<Consumer<Transaction>> uses =
          List.of(tx -> tx.get("tx/type/lock"), tx -> tx.put("tx/type/lock", bytes("x")));
      for (Consumer<Transaction> use : uses) {
        assertThatThrownBy(
                () ->
                    quorate()
                        .transact(
                            tx -> {
                              tx.put("tx/type/a", bytes("x"));
                              use.accept(tx);
                              return true;
                            }))
            .isInstanceOf(WrongTypeException.class)
            .hasMessageContaining("\"tx/type/lock\" has type lock");
      }
      assertThat(quorate().keyValue().get("tx/type/a")).isEmpty();
      assertThat(lease.isHeld()).isTrue();
    }
  }

  @Test
  default void handleIsUselessAfterItsTransaction() {
    Counter leaked = quorate().transact(tx -> tx.counter("tx/leaked"));

    assertThatIllegalStateException()
        .isThrownBy(() -> leaked.add(1))
        .withMessageContaining("has ended");
    assertThatIllegalStateException().isThrownBy(() -> leaked.addAsync(1));
    assertThat(quorate().counter("tx/leaked").get()).isZero();
  }
}
