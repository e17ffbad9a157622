package io.quorate.server.internal.grpc;

import static java.util.Objects.requireNonNull;

import io.quorate.client.UnavailableException;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;

/**
 * Limits the gateway's running calls to as many as would fit in memory if each grew to its worst
 * case. The others wait, charged to their connections, and connections take turns. It belongs to
 * the loop.
 */
public final class AdmissionController {
  /**
   * The memory and the time that a call needs.
   *
   * @param waitingBytes what it holds until it starts
   * @param runningBytes the most that it can hold from then on
   */
  public record Cost(long waitingBytes, long runningBytes, long timeoutNanos) {}

  private final EventLoop loop;
  private final long budget;
  private final Map<TrackedConnection, Set<Waiter>> waiting = new LinkedHashMap<>();
  private final CoalescedTask wakeTask;
  private long running;

  public AdmissionController(EventLoop loop, long budget) {
    this.loop = loop;
    this.budget = budget;
    this.wakeTask = new CoalescedTask(loop, this::wake);
  }

  /** Starts the call now or later, and tells it how many nanoseconds it has left. */
  public <A> CompletableFuture<A> run(
      CallMemoryTracker memory, Cost cost, LongFunction<CompletableFuture<A>> call) {
    if (running < budget && waiting.isEmpty()) {
      return start(cost, call.apply(cost.timeoutNanos()));
    }
    TrackedConnection connection = memory.connection();
    if (connection == null) {
      throw overloaded();
    }
    long deadline = loop.nanoTime() + cost.timeoutNanos();
    Waiter waiter = new Waiter(connection, memory);
    CompletableFuture<A> result =
        waiter.admitted.thenCompose(
            now -> start(cost, call.apply(Math.max(1, deadline - loop.nanoTime()))));
    waiter.enqueue(cost);
    return result;
  }

  private <A> CompletableFuture<A> start(Cost cost, CompletableFuture<A> started) {
    running += cost.runningBytes();
    var unused = started.whenComplete((answer, failure) -> ended(cost.runningBytes()));
    return started;
  }

  private void ended(long bytes) {
    running -= bytes;
    if (!waiting.isEmpty()) {
      wakeTask.request();
    }
  }

  private void wake() {
    while (running < budget && !waiting.isEmpty()) {
      TrackedConnection next = waiting.keySet().iterator().next();
      Set<Waiter> waiters = requireNonNull(waiting.remove(next));
      waiting.put(next, waiters);
      waiters.iterator().next().admit();
    }
  }

  static UnavailableException overloaded() {
    return new UnavailableException("not applied: the node has too many calls under way");
  }

  private final class Waiter {
    final CompletableFuture<Void> admitted = new CompletableFuture<>();
    private final TrackedConnection connection;
    private final CallMemoryTracker memory;
    private Cancellable timeout = Cancellable.NOTHING;

    Waiter(TrackedConnection connection, CallMemoryTracker memory) {
      this.connection = connection;
      this.memory = memory;
    }

    void enqueue(Cost cost) {
      waiting.computeIfAbsent(connection, first -> new LinkedHashSet<>()).add(this);
      // A call that starts with little time left would be likely to end as unknown.
      timeout = loop.schedule(cost.timeoutNanos() / 2, this::refuse);
      memory.onClose(this::refuse);
      memory.allowRefusal(this::refuse);
      memory.setHandlerBytes(cost.waitingBytes());
    }

    void admit() {
      leave();
      admitted.complete(null);
    }

    private void refuse() {
      leave();
      admitted.completeExceptionally(overloaded());
    }

    private void leave() {
      waiting.computeIfPresent(
          connection,
          (same, waiters) -> waiters.remove(this) && waiters.isEmpty() ? null : waiters);
      timeout.cancel();
      memory.onClose(() -> {});
      memory.forbidRefusal();
      memory.setHandlerBytes(0);
    }
  }
}
