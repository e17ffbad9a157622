package io.quorate.client.internal;

import static java.util.Objects.requireNonNull;

import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.internal.quorum.Names;
import io.quorate.client.internal.quorum.Replicas;
import io.quorate.client.internal.quorum.Wire;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.types.Operation;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;

/** All that a cluster stores, whatever its type, as backups need it. */
public final class Contents {
  private static final String WHOLE = "the cluster";

  private final Client client;
  private final Caller caller;
  private final Protocols protocols;

  public Contents(Client client) {
    this.client = client;
    this.caller = client.caller;
    this.protocols = client.protocols;
  }

  /** A cluster's id, and a round above those of all that it has forgotten. */
  public record Standing(long cluster, long floor) {}

  public Client client() {
    return client;
  }

  /** Takes the admin right on the whole cluster. Round 0 changes nothing. */
  public CompletableFuture<Standing> raiseFloor(long round) {
    Replicas replicas = protocols.replicas();
    return ask(
        call ->
            replicas.raiseFloor(
                round,
                floor ->
                    call.succeed(
                        new Standing(requireNonNull(replicas.configuration()).getCluster(), floor)),
                call::deny));
  }

  public CompletableFuture<Names> scan(CellKind kind, String after) {
    return ask(
        call ->
            protocols
                .replicas()
                .scan(kind, "", after, Wire.MAX_SCAN_NAMES, call::succeed, call::deny));
  }

  public <R> CompletableFuture<R> invoke(String name, Operation<R> operation) {
    return caller.async(protocols.invoke(name, operation));
  }

  public CompletableFuture<Cell> read(CellKind kind, String name) {
    return caller.async(protocols.read(kind, name));
  }

  public CompletableFuture<Cell> write(CellKind kind, String name, byte[] value) {
    return caller.async(protocols.write(kind, name, value));
  }

  /** Blocks until one of the futures above is complete, and throws what it failed with. */
  public <R> R await(CompletableFuture<R> future) {
    try {
      caller.platform().await(future);
      return future.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new OutcomeUnknownException("the calling thread was interrupted");
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  private <R> CompletableFuture<R> ask(Function<Call<R>, Cancellable> question) {
    return caller.async(new Request<R>(WHOLE, 0, call -> call.await(question.apply(call))));
  }
}
