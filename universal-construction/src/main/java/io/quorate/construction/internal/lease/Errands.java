package io.quorate.construction.internal.lease;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.State;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;

/**
 * Makes the calls on one line that no user waits for. They start and end on the loop, so neither
 * users' callbacks nor a full client can hold them up.
 */
public record Errands(Loop loop, Participant participant, String name) {
  private record Errand(Operation<Line> operation, ToLongFunction<Line> heir)
      implements Operation<Line> {
    @Override
    public Transition<State, Line> apply(State state, long version) {
      return operation.apply(state, version);
    }

    @Override
    public boolean isReadOnly() {
      return operation.isReadOnly();
    }

    /** The line gives the turns, and a holder that sat one out would keep everybody waiting. */
    @Override
    public boolean takesTurns() {
      return false;
    }

    @Override
    public long heirAfter(Line line) {
      return heir.applyAsLong(line);
    }
  }

  /** The same operation, to be paced as a call on a line. */
  public static Operation<Line> errand(Operation<Line> operation) {
    return new Errand(operation, line -> 0);
  }

  public Cancellable run(Operation<Line> operation, long nanos, Consumer<Outcome<Line>> then) {
    return participant.submit(name, errand(operation), nanos, then);
  }

  /** Like the above, for an update that may leave its ticket to an heir. */
  public Cancellable run(
      Operation<Line> operation,
      ToLongFunction<Line> heir,
      long nanos,
      Consumer<Outcome<Line>> then) {
    return participant.submit(name, new Errand(operation, heir), nanos, then);
  }
}
