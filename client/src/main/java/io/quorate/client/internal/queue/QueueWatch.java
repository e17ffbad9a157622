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

/** Watches a queue for one client's consumers that wait, and ends the leases that they wait out. */
final class QueueWatch implements WatchListener, Cancellable {
  private final Runnable onChange;
  private final Consumer<Outcome<?>> onFailure;
  private final LeaseExpirer expirer;
  private final WatchHandle watch;

  /** How many items the last state had ready, unless an attempt has since found none. */
  private long ready;

  private boolean changedSinceMark;
  private boolean cancelled;

  QueueWatch(String name, QueueManager queues, Runnable onChange, Consumer<Outcome<?>> onFailure) {
    this.onChange = onChange;
    this.onFailure = onFailure;
    this.expirer = new LeaseExpirer(queues.backgroundCalls(), name, this::timeLeases);
    this.watch = queues.watches().watch(WatchFilter.name(name), this);
  }

  long ready() {
    return ready;
  }

  /** To be called as attempts start. */
  void mark() {
    changedSinceMark = false;
  }

  /** An attempt found no item. That is news only if no state has come since it started. */
  void foundNone() {
    if (!changedSinceMark) {
      ready = 0;
    }
  }

  @Override
  public void onState(String name, ObjectState state) {
    changedSinceMark = true;
    // If the state is no readable queue, every waiter's next attempt will tell what is wrong.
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
