package io.quorate.client.internal.queue;

import io.quorate.client.internal.hints.Observer;
import io.quorate.client.internal.hints.Scope;
import io.quorate.client.internal.hints.Watch;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.queue.Root;
import io.quorate.construction.internal.queue.Timekeeper;
import io.quorate.construction.internal.types.State;
import java.util.function.Consumer;

/** Watches a queue for one client's consumers that wait, and ends the leases that they wait out. */
final class Lookout implements Observer, Cancellable {
  private final Runnable onChange;
  private final Consumer<Outcome<?>> onFailure;
  private final Timekeeper timekeeper;
  private final Watch watch;

  /** How many items the last state had ready, unless an attempt has since found none. */
  private long ready;

  private boolean changedSinceMark;

  Lookout(String name, Queues queues, Runnable onChange, Consumer<Outcome<?>> onFailure) {
    this.onChange = onChange;
    this.onFailure = onFailure;
    this.timekeeper = new Timekeeper(name, queues.errands(), queues.tidier());
    this.watch = queues.watches().watch(Scope.name(name), this);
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
  public void onState(String name, State state) {
    changedSinceMark = true;
    if ((state.isAbsent() || state.type().equals(Root.TYPE))
        && Outcome.of(() -> Root.seenIn(state)) instanceof Outcome.Done<Root> root) {
      ready = root.result().ready();
      timekeeper.see(root.result());
    } else {
      ready = Long.MAX_VALUE; // Everybody's next attempt will tell what is wrong.
    }
    onChange.run();
  }

  @Override
  public void onFailure(Outcome<?> failure) {
    timekeeper.cancel();
    onFailure.accept(failure);
  }

  @Override
  public void cancel() {
    timekeeper.cancel();
    watch.cancel();
  }
}
