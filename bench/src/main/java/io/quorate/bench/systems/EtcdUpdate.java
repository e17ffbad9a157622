package io.quorate.bench.systems;

import io.quorate.bench.systems.etcd.Etcd.Action;
import io.quorate.bench.systems.etcd.Etcd.TxnRequest;
import io.quorate.bench.systems.etcd.Etcd.TxnResponse;
import io.quorate.bench.systems.etcd.KVGrpc;
import io.quorate.client.Versioned;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/**
 * Updates several keys of etcd. One Txn reads them all from the leader's own copy, and a second
 * commits. If its comparisons fail it returns the keys, which saves the next attempt its read.
 */
final class EtcdUpdate extends OptimisticUpdate {
  private final UnaryGrpcClient grpc;
  private final List<String> keys;
  private final List<Action> lookups;

  EtcdUpdate(UnaryGrpcClient grpc, List<String> keys, UnaryOperator<List<byte[]>> change) {
    super(change);
    this.grpc = grpc;
    this.keys = keys;
    this.lookups = EtcdDriver.lookups(keys, true);
  }

  @Override
  CompletableFuture<List<Versioned>> read() {
    return grpc.call(KVGrpc.getTxnMethod(), TxnRequest.newBuilder().addAllThen(lookups).build())
        .thenApply(EtcdUpdate::states);
  }

  @Override
  CompletableFuture<Optional<List<Versioned>>> commit(List<Versioned> read, List<byte[]> values) {
    TxnRequest.Builder transaction = TxnRequest.newBuilder().addAllOtherwise(lookups);
    for (int i = 0; i < keys.size(); i++) {
      transaction
          .addConditions(EtcdDriver.isAtVersion(keys.get(i), read.get(i).version()))
          .addThen(Action.newBuilder().setWrite(EtcdDriver.write(keys.get(i), values.get(i))));
    }
    return grpc.call(KVGrpc.getTxnMethod(), transaction.build())
        .thenApply(answer -> answer.getHeld() ? Optional.empty() : Optional.of(states(answer)));
  }

  private static List<Versioned> states(TxnResponse answer) {
    return EtcdDriver.found(answer).stream().map(Optional::orElseThrow).toList();
  }
}
