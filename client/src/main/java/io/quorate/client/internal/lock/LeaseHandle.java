package io.quorate.client.internal.lock;

import io.quorate.client.Election;
import io.quorate.client.QuorateException;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** A user's handle on a lease that was granted. It passes calls to a {@link LeaseKeepAlive}. */
public final class LeaseHandle implements Election.Leadership {
  private final CallExecutor executor;
  private final String name;
  private final LeaseKeepAlive keepAlive;
  private final CompletableFuture<String> lost = new CompletableFuture<>();

  private LeaseHandle(
      CallExecutor executor,
      String name,
      Function<BiConsumer<String, Runnable>, LeaseKeepAlive> startRenewing) {
    this.executor = executor;
    this.name = name;
    Executor callbacks = executor.runtime().callbacks();
    this.keepAlive =
        startRenewing.apply((why, then) -> callbacks.execute(() -> notifyLost(why, then)));
  }

  /** Starts the renewals of a lock's lease. It runs on the loop. */
  static LeaseHandle ofLock(
      CallExecutor executor, LeaseManager leases, String name, LeaseGrant grant) {
    return new LeaseHandle(executor, name, onLost -> leases.keepAlive(name, grant, onLost));
  }

  /**
   * Starts the renewals of a lease that another type of object has granted. It runs on the loop.
   */
  public static LeaseHandle of(
      CallExecutor executor,
      LeaseManager leases,
      String name,
      LeaseIssuer issuer,
      LeaseGrant grant) {
    return new LeaseHandle(executor, name, onLost -> leases.keepAlive(issuer, grant, onLost));
  }

  private void notifyLost(String why, Runnable then) {
    lost.complete(why);
    executor.runtime().loop().execute(then);
  }

  @Override
  public String name() {
    return name;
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
            (released, failure) -> {
              if (failure instanceof UnavailableException) {
                releaseInBackground();
              }
            })
        .thenAccept(released -> {});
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
  public void releaseInBackground() {
    EventLoop loop = executor.runtime().loop();
    loop.execute(() -> keepAlive.release(new PendingCall<Boolean>(loop.nanoTime(), outcome -> {})));
  }

  @Override
  public String toString() {
    return "lease on " + Strings.quote(name) + " with token " + token();
  }
}
