package io.quorate.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Status;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.Quorate;
import io.quorate.client.Transaction;
import io.quorate.proto.v1.TxnRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** A transaction needs the right on each of its names, and a consistent read only that to read. */
class TransactionRightsTest extends SecuredCluster {
  private static final byte[] VALUE = {1};

  @Test
  void oneForbiddenNameChangesNothing() {
    try (Quorate tenant = connect(TENANT)) {
      for (String forbidden : List.of("a primary of theirs", "theirs/secondary")) {
        List<Consumer<Transaction>> uses =
            List.of(
                tx -> tx.put(forbidden, VALUE),
                tx -> tx.get(forbidden),
                tx -> assertThat(tx.list(forbidden)).isEmpty());
        for (Consumer<Transaction> use : uses) {
          assertThatThrownBy(
                  () ->
                      tenant.transact(
                          tx -> {
                            tx.put("mine/a", VALUE);
                            use.accept(tx);
                            return true;
                          }))
              .isInstanceOf(PermissionDeniedException.class)
              .hasMessageContaining(forbidden);
        }
        assertThat(admin.keyValue().get(forbidden)).isEmpty();
      }
      assertThat(admin.keyValue().get("mine/a")).isEmpty();
    }
  }

  @Test
  void txnNeedsTheRightsOfBothLists() {
    TxnRequest.Builder own = TxnRequest.newBuilder();
    own.addSuccessBuilder().getPutBuilder().setKey("mine/txn");
    List<Consumer<TxnRequest.Builder>> trespasses =
        List.of(
            request -> request.addCompareBuilder().setName("theirs").setAbsent(true),
            request -> request.addFailureBuilder().getDeleteBuilder().setKey("theirs"),
            request -> request.addFailureBuilder().getObjectListBuilder().setPrefix(""),
            request -> request.addFailureBuilder().getCounterAddBuilder().setName("theirs"),
            request ->
                request.getSuccessBuilder(0).getPutBuilder().getLeaseBuilder().setName("theirs"));

    for (Consumer<TxnRequest.Builder> trespass : trespasses) {
      TxnRequest.Builder request = own.clone();
      trespass.accept(request);
      assertThat(txn(TENANT, request)).isEqualTo(Status.Code.PERMISSION_DENIED);
    }
    assertThat(txn(READER, own)).isEqualTo(Status.Code.PERMISSION_DENIED);
    assertThat(admin.keyValue().get("mine/txn")).isEmpty();
    assertThat(txn(TENANT, own)).isEqualTo(Status.Code.OK);
  }

  /** The tenant also meets intents whose primary it may not even read. */
  @Test
  void clientsWithFewerRightsReadConsistentlyBesideBusyWriters() {
    List<String> names = List.of("bank/primary", "mine/bank/a", "mine/bank/b");
    AtomicBoolean stop = new AtomicBoolean();
    Runnable addToAll =
        () -> {
          while (!stop.get()) {
            admin.transact(tx -> names.stream().map(name -> tx.counter(name).add(1)).toList());
          }
        };
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(addToAll, task -> new Thread(task).start());
    try (Quorate reader = connect(READER);
        Quorate tenant = connect(TENANT)) {
      for (long seen = 0; seen < 40 && !writer.isDone(); ) {
        List<Long> all =
            reader.transact(tx -> names.stream().map(name -> tx.counter(name).get()).toList());
        assertThat(all).containsOnly(all.get(0));
        long difference =
            tenant.transact(tx -> tx.counter(names.get(1)).get() - tx.counter(names.get(2)).get());
        assertThat(difference).isZero();
        seen = all.get(0);
      }
    } finally {
      stop.set(true);
      writer.join();
    }
  }

  private Status.Code txn(String token, TxnRequest.Builder request) {
    try (RawCall call = new RawCall(channels.get(0), "quorate.v1.KeyValue/Txn", token)) {
      return call.sendOnly(request.build()).initialStatus().getCode();
    }
  }
}
