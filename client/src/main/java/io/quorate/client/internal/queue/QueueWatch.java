package io.quorate.client.internal.queue;

import io.quorate.client.internal.watch.WatchFilter;
import io.quorate.client.internal.watch.WatchHandle;
import io.quorate.client.internal.watch.WatchListener;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.maintenance.LeaseExpirer;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.type.ObjectTypes;
import io.quorate.construction.internal.type.queue.QueueState;
import java.util.List;
import java.util.function.Consumer;

/**
 * Tells a client's waiting consumers how many items a queue has ready. It also times the leases of
 * claimed items and ends those that are overdue, which makes their items ready again.
 */
final class QueueWatch implements WatchListener, Cancellable {
  private final Runnable onChange;
  private final Consumer<Outcome.Failure<?>> onFailure;
  private final LeaseExpirer expirer;
  private final WatchHandle watch;

  /** How many items the last state had ready, unless an attempt has since found none. */
  private long ready;

  private boolean changedSinceMark;
  private boolean cancelled;

  QueueWatch(
      String name,
      QueueContext context,
      Runnable onChange,
      Consumer<Outcome.Failure<?>> onFailure) {
    this.onChange = onChange;
    this.onFailure = onFailure;
    this.expirer = new LeaseExpirer(context.calls(), name, this::timeLeases);
    this.watch = context.watches().watch(WatchFilter.name(name), this);
  }

  long ready() {
    return ready;
  }

  /** Notes that a batch of attempts is starting, for {@link #foundNone}. */
  void mark() {
    changedSinceMark = false;
  }

  /** An attempt found no item. A state that came after it started may be newer, and then counts. */
  void foundNone() {
    if (!changedSinceMark) {
      ready = 0;
    }
  }

  @Override
  public void onState(String name, ObjectState state) {
    changedSinceMark = true;
    // If the state is not a readable queue, every waiter's next attempt will tell what is wrong.
    ready =
        Outcome.of(() -> QueueState.of(state, 0))
            .fold(QueueState::ready, failure -> Long.MAX_VALUE);
    timeLeases(state);
    onChange.run();
  }

  private void timeLeases(ObjectState committed) {
    expirer.observe(
        committed.type(), cancelled ? List.of() : ObjectTypes.of(committed).leases(committed));
  }

  @Override
  public void onFailure(Outcome.Failure<?> failure) {
    cancel();
    onFailure.accept(failure);
  }

  @Override
  public void cancel() {
    cancelled = true;
    expirer.clear();
    watch.cancel();
  }
}
