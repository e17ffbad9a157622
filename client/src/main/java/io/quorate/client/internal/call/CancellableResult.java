package io.quorate.client.internal.call;

import io.quorate.construction.internal.loop.EventLoop;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * The way from a call to a future that its user may cancel or complete first, as {@code orTimeout}
 * does. The future alone decides who came first. If the user did, the call is aborted, and a result
 * that it already has is refused: its owner must then give back the lease or item in it.
 *
 * @param <T> the call's result
 */
public final class CancellableResult<T> {
  private static final Object NOTHING = new Object();

  private final EventLoop loop;
  private final CompletableFuture<?> future;
  private final CompletableFuture<Boolean> accepted = new CompletableFuture<>();

  /** What the call has tried to complete the future with. Written before that attempt. */
  private volatile Object offered = NOTHING;

  private volatile Consumer<T> onRefused = result -> {};

  CancellableResult(EventLoop loop, CompletableFuture<?> future) {
    this.loop = loop;
    this.future = future;
  }

  /** Whether the user has stopped waiting. Ask this only before the call has ended. */
  public boolean isCancelled() {
    return future.isDone();
  }

  /** Whether it is already certain that the user will not get the call's result. */
  @SuppressWarnings("ReferenceEquality") // An equal value of the user's own is not our result.
  public boolean isRefused() {
    return future.isDone() && (future.isCompletedExceptionally() || future.join() != offered);
  }

  /** Tells on the loop, after the call has succeeded, whether the user got its result. */
  public void whenDecided(Consumer<Boolean> then) {
    var unused = accepted.thenAcceptAsync(then, loop);
  }

  /** Names who gets a refused result, on a callback thread. Call this before the call ends. */
  public void onRefused(Consumer<T> giveBack) {
    onRefused = giveBack;
  }

  boolean wasOffered() {
    return offered != NOTHING;
  }

  /** Tries to complete the user's future with the value that was made from the result. */
  <R> void offer(T result, R value, CompletableFuture<R> to) {
    offered = value;
    boolean first = to.complete(value);
    accepted.complete(first);
    if (!first) {
      onRefused.accept(result);
    }
  }
}
