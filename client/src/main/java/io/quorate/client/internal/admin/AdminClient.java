package io.quorate.client.internal.admin;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Streams;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.NamePage;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.register.AbdRegisters;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.object.Operation;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongFunction;

/** Reads and writes all that a cluster stores, whatever its type. Backups and restores use it. */
public record AdminClient(CallExecutor executor, ClientContext context, AbdRegisters registers) {
  private static final String WHOLE = "the cluster";

  /**
   * A cluster's id and its floor, which is above the rounds of all objects that it has forgotten.
   */
  public record ClusterInfo(long cluster, long floor) {}

  /**
   * Makes all new objects start above this round, so round 0 only asks. It needs the admin right on
   * the whole cluster.
   */
  public CompletableFuture<ClusterInfo> raiseFloor(long round) {
    ReplicaSetClient replicas = context.replicas();
    LongFunction<ClusterInfo> info =
        floor -> new ClusterInfo(requireNonNull(replicas.configuration()).getCluster(), floor);
    return ask(
        call ->
            replicas.raiseFloor(
                round, floor -> call.succeed(info.apply(floor)), call::abortDenied));
  }

  /**
   * Takes a snapshot of the whole cluster, and blocks until it has one. Writes pause for about one
   * round trip from this client. It needs the admin right on the whole cluster.
   */
  public ClusterSnapshot snapshot() {
    ReplicaSetClient replicas = context.replicas();
    return new ClusterSnapshot(
        this, await(start(call -> new SnapshotCall(context.loop(), replicas, call).start())));
  }

  /** Puts the load of a backup on the cluster, and returns the number of cells that it read. */
  public long snapshotAndCount() {
    try (ClusterSnapshot snapshot = snapshot()) {
      return ClusterSnapshot.KINDS.stream()
          .mapToLong(kind -> Streams.stream(snapshot.cells(kind)).count())
          .sum();
    }
  }

  public CompletableFuture<NamePage> scan(CellKind kind, String after) {
    ReplicaSetClient replicas = context.replicas();
    int limit = WireCodec.MAX_SCAN_NAMES;
    return ask(call -> replicas.scan(kind, "", after, limit, call::succeed, call::abortDenied));
  }

  public <R> CompletableFuture<R> invoke(String name, Operation<R> operation) {
    return executor.async(context.invoke(name, operation));
  }

  public CompletableFuture<Cell> write(CellKind kind, String name, byte[] value) {
    return executor.async(registers.writeRequest(kind, name, value));
  }

  /** Blocks until one of the futures above is complete, and throws what it failed with. */
  public <R> R await(CompletableFuture<R> future) {
    return executor.join(future);
  }

  private <R> CompletableFuture<R> ask(Function<PendingCall<R>, Cancellable> question) {
    return start(call -> call.onCancel(question.apply(call)));
  }

  <R> CompletableFuture<R> start(Consumer<PendingCall<R>> steps) {
    return executor.async(new CallRequest<R>(WHOLE, 0, steps));
  }
}
