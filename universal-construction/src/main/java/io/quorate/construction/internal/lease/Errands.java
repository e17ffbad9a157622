package io.quorate.construction.internal.lease;

import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Cancellable;
import java.util.function.Consumer;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.pipelined.Participant;

/**
 * Makes the calls on one object that no user waits for. They start and end on the loop, so neither
 * users' callbacks nor a full client can hold them up.
 */
public record Errands(Loop loop, Participant participant, String name) {
  /** Starts a call, which {@link Call#abandon} ends early. */
  public Call<Line> run(Operation<Line> operation, long nanos, Consumer<Outcome<Line>> then) {
    Cancellable[] timer = {Cancellable.NOTHING};
    Call<Line> call =
        new Call<>(
            loop.nanoTime() + nanos,
            outcome -> {
              timer[0].cancel();
              then.accept(outcome);
            });
    timer[0] = loop.schedule(nanos, () -> call.abandon("no majority confirmed it in time"));
    participant.submit(name, operation, call);
    return call;
  }
}
