package io.quorate.cli.internal.backup;

import com.google.common.collect.Iterables;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.admin.AdminClient;
import io.quorate.client.internal.quorum.NamePage;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.Operation;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Makes blocking calls for a restore, and retries them to ride out a short outage. Every call made
 * through it must be safe to repeat.
 */
final class RetryingAdminClient {
  private static final int TRIES = 3;

  private final QuorateClient client;
  private final AdminClient admin;

  /** Until the cluster has answered once, a failure is more likely a wrong address. */
  private boolean reached;

  RetryingAdminClient(QuorateClient client) {
    this.client = client;
    this.admin = client.admin();
  }

  QuorateClient client() {
    return client;
  }

  EventLoop loop() {
    return client().context().loop();
  }

  /** Starts a call now, and returns a way to wait for its result, which retries if it must. */
  <R> Supplier<R> start(Function<AdminClient, CompletableFuture<R>> call) {
    CompletableFuture<R> first = call.apply(admin);
    return () -> retrying(tries -> admin.await(tries == 1 ? first : call.apply(admin)));
  }

  <R> R invoke(String name, Operation<R> operation) {
    return start(cluster -> cluster.invoke(name, operation)).get();
  }

  AdminClient.ClusterInfo raiseFloor(long round) {
    return start(cluster -> cluster.raiseFloor(round)).get();
  }

  /** The call is given the number of its try, counted from 1. */
  <R> R retrying(IntFunction<R> call) {
    for (int tries = 1; ; tries++) {
      try {
        R result = call.apply(tries);
        reached = true;
        return result;
      } catch (UnavailableException | OutcomeUnknownException e) {
        if (tries == TRIES || !reached || Thread.currentThread().isInterrupted()) {
          throw e;
        }
      }
    }
  }

  /**
   * Users' names that have a cell of this kind, page by page. None that was committed is missed.
   */
  Stream<String> names(CellKind kind) {
    Function<String, NamePage> after = last -> start(cluster -> cluster.scan(kind, last)).get();
    return Stream.iterate(
            after.apply(""),
            Objects::nonNull,
            page -> page.more() ? after.apply(Iterables.getLast(page.names())) : null)
        .flatMap(page -> page.names().stream())
        .filter(name -> !ObjectNames.isReserved(name));
  }
}
