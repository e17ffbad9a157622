package io.quorate.client.internal.lock;

import io.quorate.client.Election;
import io.quorate.client.QuorateException;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** A user's handle on a lease that was granted. It passes calls to a {@link LeaseKeepAlive}. */
final class LeaseHandle implements Election.Leadership {
  private final CallExecutor executor;
  private final String name;
  private final LeaseKeepAlive keepAlive;
  private final CompletableFuture<String> lost = new CompletableFuture<>();

  /** Runs on the loop, and starts the lease's renewals. */
  LeaseHandle(CallExecutor executor, LeaseManager leases, String name, LeaseGrant grant) {
    this.executor = executor;
    this.name = name;
    Executor callbacks = executor.runtime().callbacks();
    this.keepAlive =
        leases.keepAlive(
            name, grant, (why, then) -> callbacks.execute(() -> notifyLost(why, then)));
  }

  private void notifyLost(String why, Runnable then) {
    lost.complete(why);
    executor.runtime().loop().execute(then);
  }

  @Override
  public long token() {
    return keepAlive.token();
  }

  @Override
  public boolean isHeld() {
    return keepAlive.isHeld();
  }

  @Override
  public CompletableFuture<String> lost() {
    return lost;
  }

  @Override
  public void release() {
    try {
      executor.uninterruptibly().sync(new CallRequest<>(name, 0, keepAlive::release));
    } catch (UnavailableException neverStarted) {
      releaseInBackground();
      throw neverStarted;
    }
  }

  @Override
  public CompletableFuture<Void> releaseAsync() {
    return executor
        .async(new CallRequest<>(name, 0, keepAlive::release))
        .whenComplete(
            (semaphore, failure) -> {
              if (failure instanceof UnavailableException) {
                releaseInBackground();
              }
            })
        .thenAccept(semaphore -> {});
  }

  @Override
  public void close() {
    try {
      release();
    } catch (QuorateException | IllegalStateException ignored) {
      // The lease is over, or runs out by itself.
    }
  }

  /** Releases in the background, which works even if the client is at its limit of calls. */
  void releaseInBackground() {
    EventLoop loop = executor.runtime().loop();
    loop.execute(
        () -> keepAlive.release(new PendingCall<SemaphoreState>(loop.nanoTime(), outcome -> {})));
  }

  @Override
  public String toString() {
    return "lease on " + Strings.quote(name) + " with token " + token();
  }
}
