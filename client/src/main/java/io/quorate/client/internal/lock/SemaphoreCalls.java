package io.quorate.client.internal.lock;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;

/** The background calls on one lock, election or semaphore. */
record SemaphoreCalls(BackgroundCalls calls, String name) {
  private record HandingOff(
      Operation<SemaphoreState> operation, ToLongFunction<SemaphoreState> heir)
      implements Operation<SemaphoreState> {
    @Override
    public Transition<ObjectState, SemaphoreState> apply(ObjectState state, long version) {
      return operation.apply(state, version);
    }

    @Override
    public boolean yieldsToRivals() {
      return false;
    }

    @Override
    public long handOffTarget(SemaphoreState result) {
      return heir.applyAsLong(result);
    }
  }

  EventLoop loop() {
    return calls.loop();
  }

  Participant participant() {
    return calls.participant();
  }

  Cancellable run(
      Operation<SemaphoreState> operation, long nanos, Consumer<Outcome<SemaphoreState>> then) {
    return calls.run(name, operation, nanos, then);
  }

  /** Like the above, for an update that may leave its ticket to an heir. */
  Cancellable run(
      Operation<SemaphoreState> operation,
      ToLongFunction<SemaphoreState> heir,
      long nanos,
      Consumer<Outcome<SemaphoreState>> then) {
    return run(new HandingOff(operation, heir), nanos, then);
  }
}
