package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.KeyValue;
import io.quorate.client.Transaction;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/**
 * For each rule of the transaction protocol, an interleaving that goes wrong without it. {@link
 * TransactionMutantsTest} shows that it does. A transaction's primary is its first written name.
 */
class TransactionRulesTest extends TransactionScenario {
  private static final byte[] NEW = bytes("new");
  private static final Duration SHORT_GRACE = Duration.ofMillis(200);

  private final SimClient owner = directClient();
  private final SimClient rival = directClient();
  private final KeyValue kv = rival.quorate().withTimeout(Duration.ofMinutes(5)).keyValue();

  @Test
  void secondaryIsPreparedOnlyAfterThePrimary() {
    block(owner, "a");
    CompletableFuture<?> call = start(owner, TransactionRulesTest::writeBoth);
    runMillis(20);
    kv.get("b");
    unblock(owner, "a");
    world.get(call);

    assertBothWritten();
  }

  @Test
  void readsAreValidatedOnlyAfterThePrepares() {
    block(owner, "a");
    CompletableFuture<String> ownerSaw = start(owner, tx -> readAndWrite(tx, "x", "a"));
    runMillis(20);
    String rivalSaw = rival.quorate().transact(tx -> readAndWrite(tx, "a", "x"));
    unblock(owner, "a");

    assertThat(List.of(world.get(ownerSaw), rivalSaw)).containsExactlyInAnyOrder("absent", "new");
  }

  @Test
  void validationResolvesAnIntent() {
    blockNodes("x");
    block(owner, "a");
    CompletableFuture<String> ownerSaw = start(owner, tx -> readAndWrite(tx, "x", "a"));
    runMillis(20);
    CompletableFuture<String> rivalSaw =
        start(
            rival,
            tx -> {
              tx.put("w", NEW);
              return readAndWrite(tx, "a", "x");
            });
    blockAfterPrepare(rival, "x");
    world.get(rivalSaw);
    unblock(owner, "a");

    assertThat(List.of(world.get(ownerSaw), rivalSaw.join()))
        .containsExactlyInAnyOrder("absent", "new");
  }

  /** Having missed the put, the transaction would come before it, and so before the get too. */
  @Test
  void readDoesNotPassAnUndecidedIntent() {
    blockNodes("a");
    CompletableFuture<String> ownerSaw = start(owner, tx -> readAndWrite(tx, "x", "a"));
    blockAfterPrepare(owner, "a");
    kv.put("x", NEW);
    String rivalSaw = text(kv.get("a"));
    unblock(owner, "a");

    assertThat(List.of(world.get(ownerSaw), rivalSaw)).contains("new");
  }

  @Test
  void transactionThatOnlyReadsIsValidated() {
    block(owner, "b");
    CompletableFuture<List<String>> seen = start(owner, TransactionRulesTest::readBoth);
    runMillis(20);
    rival.quorate().transact(TransactionRulesTest::writeBoth);
    unblock(owner, "b");

    assertThat(world.get(seen)).containsExactly("new", "new");
  }

  @Test
  void transactionIsAbortedOnItsPrimary() {
    blockNodes("a");
    CompletableFuture<?> call = start(owner, TransactionRulesTest::writeBoth);
    blockAfterPrepare(owner, "a");
    kv.get("b");
    unblock(owner, "a");
    world.get(call);

    assertBothWritten();
  }

  @Test
  void recordStaysUntilTheSecondariesAreSettled() {
    commitWithoutSettlingB(TransactionRulesTest::writeBoth);

    assertBothWritten();
  }

  @Test
  void writeKeepsTheRecords() {
    commitWithoutSettlingB(TransactionRulesTest::writeBoth);
    kv.put("a", NEW);

    assertBothWritten();
  }

  @Test
  void tombstoneWithARecordIsNotForgotten() {
    forgetTombstonesAfter(SHORT_GRACE);
    blockNodes("b");
    kv.put("a", bytes("old"));
    commitWithoutSettlingB(
        tx -> {
          tx.put("b", NEW);
          return tx.delete("a");
        });
    runMillis(20_000);

    assertThat(text(kv.get("b"))).isEqualTo("new");
  }

  @Test
  void absentNameWithAnIntentIsNotForgotten() {
    forgetTombstonesAfter(SHORT_GRACE);
    blockNodes("a");
    commitWithoutSettlingB(TransactionRulesTest::writeBoth);
    runMillis(20_000);

    assertBothWritten();
  }

  @Test
  void nameThatCameAndWentHasChanged() {
    assertReaderFindsTheMovingToken(() -> {});
  }

  @Test
  void nameThatCameAndWentAndWasForgottenHasChanged() {
    forgetTombstonesAfter(SHORT_GRACE);
    assertReaderFindsTheMovingToken(() -> runUntil(() -> isForgotten("a")));
  }

  /**
   * The rival's removal of the first attempt's intent lands in the middle of the second attempt.
   */
  @Test
  void attemptThatGaveUpLeavesItsIdBehind() {
    blockNodes("a");
    blockNodes("b");
    CompletableFuture<?> call = start(owner, TransactionRulesTest::writeBoth);
    blockAfterPrepare(owner, "a");
    CompletableFuture<?> read = kv.getAsync("b");
    runUntil(() -> nodesWithIntentOn("a") <= 1);
    rival.process().pause();
    runMillis(20);
    unblock(owner, "a");
    blockAfterPrepare(owner, "a");
    rival.process().resume();
    world.get(read);
    unblock(owner, "a");
    world.get(call);

    assertBothWritten();
  }

  /** The token is in a whenever the reader looks at b, and in b whenever it looks at a. */
  private void assertReaderFindsTheMovingToken(Runnable beforeValidationOfA) {
    kv.put("b", NEW);
    block(owner, "b");
    AtomicBoolean hasRead = new AtomicBoolean();
    CompletableFuture<List<String>> seen =
        start(
            owner,
            tx -> {
              List<String> both = readBoth(tx);
              hasRead.set(true);
              return both;
            });
    runMillis(20);
    moveToken("b", "a");
    block(owner, "a");
    unblock(owner, "b");
    runUntil(hasRead::get);
    runMillis(20);
    moveToken("a", "b");
    beforeValidationOfA.run();
    unblock(owner, "a");

    assertThat(world.get(seen)).containsExactly("absent", "new");
  }

  private void moveToken(String from, String to) {
    rival
        .quorate()
        .transact(
            tx -> {
              tx.put(to, NEW);
              return tx.delete(from);
            });
    runMillis(20);
  }

  private void commitWithoutSettlingB(Function<Transaction, Boolean> function) {
    CompletableFuture<?> call = start(owner, function);
    blockAfterPrepare(owner, "b");
    world.get(call);
  }

  private void assertBothWritten() {
    assertThat(List.of(text(kv.get("a")), text(kv.get("b")))).containsExactly("new", "new");
  }

  private static boolean writeBoth(Transaction tx) {
    tx.put("a", NEW);
    tx.put("b", NEW);
    return true;
  }

  private static List<String> readBoth(Transaction tx) {
    return List.of(text(tx.get("a")), text(tx.get("b")));
  }

  private static String readAndWrite(Transaction tx, String read, String written) {
    tx.put(written, NEW);
    return text(tx.get(read));
  }
}
