package io.quorate.client.internal.lock;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.Cancellable;
import java.util.function.Consumer;

/**
 * The object that has granted one lease, as a {@link LeaseKeepAlive} sees it: a lock or a queue.
 * Its methods run on the loop.
 */
public interface LeaseIssuer {
  Cancellable renew(long timeoutNanos, Consumer<Outcome<?>> then);

  /** Gives the lease back. A client that closes waits for this. */
  void release(long timeoutNanos, Consumer<Outcome<?>> then);

  /** From now on the issuer has to call the keep-alive's {@code giveBack} if the client closes. */
  void addHolder(LeaseKeepAlive holder);

  void removeHolder();
}
