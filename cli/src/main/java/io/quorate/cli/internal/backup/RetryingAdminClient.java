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
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes blocking calls for a backup or a restore, and retries them to ride out a short outage.
 * Every call made through it must be safe to repeat.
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

  /** A call that has been started. */
  final class Pending<R> {
    private final Function<AdminClient, CompletableFuture<R>> call;
    private @Nullable CompletableFuture<R> first;

    private Pending(Function<AdminClient, CompletableFuture<R>> call) {
      this.call = call;
      first = call.apply(admin);
    }

    R get() {
      return retrying(
          () -> {
            CompletableFuture<R> future = first != null ? first : call.apply(admin);
            first = null;
            return admin.await(future);
          });
    }
  }

  <R> Pending<R> start(Function<AdminClient, CompletableFuture<R>> call) {
    return new Pending<>(call);
  }

  <R> R invoke(String name, Operation<R> operation) {
    return start(cluster -> cluster.invoke(name, operation)).get();
  }

  AdminClient.ClusterInfo raiseFloor(long round) {
    return start(cluster -> cluster.raiseFloor(round)).get();
  }

  <R> R retrying(Supplier<R> call) {
    for (int tries = 1; ; tries++) {
      try {
        R result = call.get();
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
