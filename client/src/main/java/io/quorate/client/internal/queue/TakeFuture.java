package io.quorate.client.internal.queue;

import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The future of a poll, take or claim. Its user may cancel it or complete it, as {@code orTimeout}
 * does. That ends the call, and an item that the call has got is given back.
 */
final class TakeFuture<R> implements Delivery<R> {
  private final EventLoop loop;
  private final CompletableFuture<R> future = new CompletableFuture<>();
  private final CompletableFuture<PendingCall<R>> started = new CompletableFuture<>();

  /** Completed on the loop, with whether the future took the call's result. */
  private final CompletableFuture<Boolean> accepted = new CompletableFuture<>();

  TakeFuture(EventLoop loop) {
    this.loop = loop;
    var unused =
        future.whenCompleteAsync(
            (result, failure) -> {
              var unusedToo = started.thenAccept(call -> call.abort("its future was cancelled"));
            },
            loop);
  }

  CompletableFuture<R> future() {
    return future;
  }

  void onStart(PendingCall<R> call) {
    started.complete(call);
  }

  /** Passes the call's outcome on. The future alone decides whether its user came first. */
  void deliver(R result, @Nullable Throwable failure) {
    boolean first =
        failure == null ? future.complete(result) : future.completeExceptionally(failure);
    loop.execute(() -> accepted.complete(first));
  }

  @Override
  public boolean isCancelled() {
    return future.isDone();
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // An equal value of the user's own is not our item.
  public boolean hasRefused(R result) {
    return future.isDone() && (future.isCompletedExceptionally() || future.join() != result);
  }

  @Override
  public void whenDecided(Consumer<Boolean> then) {
    var unused = accepted.thenAccept(then);
  }
}
