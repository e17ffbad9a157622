package io.quorate.client.internal;

import io.quorate.client.Election;
import io.quorate.client.QuorateException;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.leases.Grant;
import io.quorate.client.internal.leases.Tenure;
import io.quorate.client.internal.quorum.Text;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.lease.Line;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** A user's handle on a tenure. */
final class ClusterLease implements Election.Leadership {
  private final Caller caller;
  private final String name;
  private final Tenure tenure;
  private final CompletableFuture<String> lost = new CompletableFuture<>();

  /** Belongs to the loop. */
  ClusterLease(Bidder bidder, Grant grant) {
    this.caller = bidder.caller();
    this.name = bidder.name();
    Executor callbacks = caller.platform().callbacks();
    this.tenure =
        new Tenure(
            bidder.leases(),
            name,
            grant,
            (why, onTold) -> callbacks.execute(() -> tellLost(why, onTold)));
  }

  private void tellLost(String why, Runnable onTold) {
    lost.complete(why);
    caller.platform().loop().execute(onTold);
  }

  @Override
  public long token() {
    return tenure.token();
  }

  @Override
  public boolean isHeld() {
    return tenure.isHeld();
  }

  @Override
  public CompletableFuture<String> lost() {
    return lost;
  }

  @Override
  public void release() {
    try {
      caller.uninterruptibly().sync(new Request<>(name, 0, tenure::release));
    } catch (UnavailableException neverStarted) {
      drop();
      throw neverStarted;
    }
  }

  @Override
  public CompletableFuture<Void> releaseAsync() {
    return caller
        .async(new Request<>(name, 0, tenure::release))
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
    Loop loop = caller.platform().loop();
    loop.execute(() -> tenure.release(new Call<Line>(loop.nanoTime(), outcome -> {})));
  }

  @Override
  public String toString() {
    return "lease on " + Text.quote(name) + " with token " + token();
  }
}
