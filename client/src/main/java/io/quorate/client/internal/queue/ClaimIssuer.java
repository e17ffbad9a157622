package io.quorate.client.internal.queue;

import io.quorate.client.internal.lock.LeaseIssuer;
import io.quorate.client.internal.lock.LeaseKeepAlive;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.type.queue.QueueCommand;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A queue, as the keep-alive of one of its claims needs it.
 *
 * @param keptAlive the claims of this client that are being renewed
 */
record ClaimIssuer(
    QueueContext context, LeaseBinding claim, Map<LeaseBinding, LeaseKeepAlive> keptAlive)
    implements LeaseIssuer {
  @Override
  public Cancellable renew(long timeoutNanos, Consumer<Outcome<?>> then) {
    return context
        .calls()
        .run(claim.name(), new QueueCommand.Renew(claim.token()), timeoutNanos, then::accept);
  }

  @Override
  public void release(long timeoutNanos, Consumer<Outcome<?>> then) {
    context.cleanups().begin();
    context
        .calls()
        .run(
            claim.name(),
            new QueueCommand.Release(claim.token()),
            timeoutNanos,
            outcome -> {
              then.accept(outcome);
              context.cleanups().end();
            });
  }

  /** A second keep-alive of the same claim takes the place of the first. */
  @Override
  public void addHolder(LeaseKeepAlive holder) {
    LeaseKeepAlive earlier = keptAlive.get(claim);
    if (earlier != null) {
      earlier.stop();
    }
    keptAlive.put(claim, holder);
  }

  @Override
  public void removeHolder() {
    keptAlive.remove(claim);
  }
}
