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

/** A user's handle on a tenure. */
final class LeaseHandle implements Election.Leadership {
  private final CallExecutor caller;
  private final String name;
  private final LeaseKeepAlive keepAlive;
  private final CompletableFuture<String> lost = new CompletableFuture<>();

  /** Belongs to the loop. */
  LeaseHandle(LeaseAcquirer acquirer, LeaseGrant grant) {
    this.caller = acquirer.caller();
    this.name = acquirer.name();
    Executor callbacks = caller.runtime().callbacks();
    this.keepAlive =
        new LeaseKeepAlive(
            acquirer.leases(),
            name,
            grant,
            (why, onTold) -> callbacks.execute(() -> tellLost(why, onTold)));
  }

  private void tellLost(String why, Runnable onTold) {
    lost.complete(why);
    caller.runtime().loop().execute(onTold);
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
      caller.uninterruptibly().sync(new CallRequest<>(name, 0, keepAlive::release));
    } catch (UnavailableException neverStarted) {
      drop();
      throw neverStarted;
    }
  }

  @Override
  public CompletableFuture<Void> releaseAsync() {
    return caller
        .async(new CallRequest<>(name, 0, keepAlive::release))
        .whenComplete(
            (line, failure) -> {
              if (failure instanceof UnavailableException) {
                drop();
              }
            })
        .thenAccept(line -> {});
  }

  @Override
  public void close() {
    try {
      release();
    } catch (QuorateException | IllegalStateException ignored) {
      // The lease is over, or runs out by itself.
    }
  }

  /** Releases with no call, for which a full client might have no room. */
  void drop() {
    EventLoop loop = caller.runtime().loop();
    loop.execute(
        () -> keepAlive.release(new PendingCall<SemaphoreState>(loop.nanoTime(), outcome -> {})));
  }

  @Override
  public String toString() {
    return "lease on " + Strings.quote(name) + " with token " + token();
  }
}
