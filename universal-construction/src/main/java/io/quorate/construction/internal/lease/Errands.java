package io.quorate.construction.internal.lease;

import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.types.Operation;
import java.util.function.Consumer;

/**
 * Makes the calls on one line that no user waits for. They start and end on the loop, so neither
 * users' callbacks nor a full client can hold them up.
 */
public record Errands(Loop loop, Participant participant, String name) {
  public Cancellable run(Operation<Line> operation, long nanos, Consumer<Outcome<Line>> then) {
    return participant.submit(name, operation, nanos, then);
  }
}
