package io.quorate.client.internal.queue;

import io.quorate.client.internal.watch.WatchFilter;
import io.quorate.client.internal.watch.WatchHandle;
import io.quorate.client.internal.watch.WatchListener;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.maintenance.QueueLeaseExpirer;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.type.queue.QueueState;
import java.util.function.Consumer;

/** Watches a queue for one client's consumers that wait, and ends the leases that they wait out. */
final class QueueWatch implements WatchListener, Cancellable {
  private final Runnable onChange;
  private final Consumer<Outcome<?>> onFailure;
  private final QueueLeaseExpirer expirer;
  private final WatchHandle watch;

  /** How many items the last state had ready, unless an attempt has since found none. */
  private long ready;

  private boolean changedSinceMark;

  QueueWatch(String name, QueueManager queues, Runnable onChange, Consumer<Outcome<?>> onFailure) {
    this.onChange = onChange;
    this.onFailure = onFailure;
    this.expirer =
        new QueueLeaseExpirer(name, queues.backgroundCalls(), queues.segmentMaintainer());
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
    if ((state.isAbsent() || state.type().equals(QueueState.TYPE))
        && Outcome.of(() -> QueueState.decodeOrEmpty(state))
            instanceof Outcome.Success<QueueState> root) {
      ready = root.result().ready();
      expirer.observe(root.result());
    } else {
      ready = Long.MAX_VALUE; // Everybody's next attempt will tell what is wrong.
    }
    onChange.run();
  }

  @Override
  public void onFailure(Outcome<?> failure) {
    expirer.cancel();
    onFailure.accept(failure);
  }

  @Override
  public void cancel() {
    expirer.cancel();
    watch.cancel();
  }
}
