package io.quorate.construction.internal.maintenance;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;

/**
 * Makes the calls on one line that no user waits for. They start and end on the loop, so neither
 * users' callbacks nor a full client can hold them up.
 */
public record SemaphoreCalls(EventLoop loop, Participant participant, String name) {
  private record Errand(Operation<SemaphoreState> operation, ToLongFunction<SemaphoreState> heir)
      implements Operation<SemaphoreState> {
    @Override
    public Transition<ObjectState, SemaphoreState> apply(ObjectState state, long version) {
      return operation.apply(state, version);
    }

    @Override
    public boolean isReadOnly() {
      return operation.isReadOnly();
    }

    /** The line gives the turns, and a holder that sat one out would keep everybody waiting. */
    @Override
    public boolean yieldsToRivals() {
      return false;
    }

    @Override
    public long handOffTarget(SemaphoreState line) {
      return heir.applyAsLong(line);
    }
  }

  /** The same operation, to be paced as a call on a line. */
  public static Operation<SemaphoreState> errand(Operation<SemaphoreState> operation) {
    return new Errand(operation, line -> 0);
  }

  public Cancellable run(
      Operation<SemaphoreState> operation, long nanos, Consumer<Outcome<SemaphoreState>> then) {
    return participant.submit(name, errand(operation), nanos, then);
  }

  /** Like the above, for an update that may leave its ticket to an heir. */
  public Cancellable run(
      Operation<SemaphoreState> operation,
      ToLongFunction<SemaphoreState> heir,
      long nanos,
      Consumer<Outcome<SemaphoreState>> then) {
    return participant.submit(name, new Errand(operation, heir), nanos, then);
  }
}
