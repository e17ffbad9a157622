package io.quorate.server.internal.rpc;

import static java.util.Objects.requireNonNull;

import io.quorate.client.UnavailableException;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;

/**
 * Lets only as many of the gateway's calls run as memory could bear at their worst. The others
 * wait, at their connection's expense, and connections take turns. It belongs to the loop.
 */
final class Admission {
  /**
   * What a call needs.
   *
   * @param waitingBytes what it holds until it starts
   * @param runningBytes the most that it can hold from then on
   */
  record Needs(long waitingBytes, long runningBytes, long timeoutNanos) {}

  private final Loop loop;
  private final long budget;
  private final Map<Connection, Set<Waiter>> waiting = new LinkedHashMap<>();
  private long running;
  private boolean wakeQueued;

  Admission(Loop loop, long budget) {
    this.loop = loop;
    this.budget = budget;
  }

  /** Starts the call now or later, and tells it how many nanoseconds it has left. */
  <A> CompletableFuture<A> run(
      Account account, Needs needs, LongFunction<CompletableFuture<A>> call) {
    if (running < budget && waiting.isEmpty()) {
      return start(needs, call.apply(needs.timeoutNanos()));
    }
    Connection connection = account.connection();
    if (connection == null) {
      throw overloaded();
    }
    long deadline = loop.nanoTime() + needs.timeoutNanos();
    Waiter waiter = new Waiter(connection, account);
    CompletableFuture<A> result =
        waiter.turn.thenCompose(
            now -> start(needs, call.apply(Math.max(1, deadline - loop.nanoTime()))));
    waiter.enqueue(needs);
    return result;
  }

  private <A> CompletableFuture<A> start(Needs needs, CompletableFuture<A> started) {
    running += needs.runningBytes();
    var unused = started.whenComplete((answer, failure) -> ended(needs.runningBytes()));
    return started;
  }

  private void ended(long bytes) {
    running -= bytes;
    if (!waiting.isEmpty() && !wakeQueued) {
      wakeQueued = true;
      loop.execute(this::wake);
    }
  }

  private void wake() {
    wakeQueued = false;
    while (running < budget && !waiting.isEmpty()) {
      Connection next = waiting.keySet().iterator().next();
      Set<Waiter> line = requireNonNull(waiting.remove(next));
      waiting.put(next, line);
      line.iterator().next().admit();
    }
  }

  static UnavailableException overloaded() {
    return new UnavailableException("not applied: the node has too many calls under way");
  }

  private final class Waiter {
    final CompletableFuture<Void> turn = new CompletableFuture<>();
    private final Connection connection;
    private final Account account;
    private Cancellable patience = Cancellable.NOTHING;

    Waiter(Connection connection, Account account) {
      this.connection = connection;
      this.account = account;
    }

    void enqueue(Needs needs) {
      waiting.computeIfAbsent(connection, first -> new LinkedHashSet<>()).add(this);
      // A call that starts with little time left would be likely to end as unknown.
      patience = loop.schedule(needs.timeoutNanos() / 2, this::refuse);
      account.onClose(this::refuse);
      account.allowRefusal(this::refuse);
      account.hold(needs.waitingBytes());
    }

    void admit() {
      leave();
      turn.complete(null);
    }

    private void refuse() {
      leave();
      turn.completeExceptionally(overloaded());
    }

    private void leave() {
      waiting.computeIfPresent(
          connection, (same, line) -> line.remove(this) && line.isEmpty() ? null : line);
      patience.cancel();
      account.onClose(() -> {});
      account.forbidRefusal();
      account.hold(0);
    }
  }
}
