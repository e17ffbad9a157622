package io.quorate.fuzz;

import static com.google.common.base.Preconditions.checkState;

import io.quorate.construction.internal.lease.Claim;
import io.quorate.construction.internal.lease.LeaseType;
import io.quorate.construction.internal.lease.Line;
import io.quorate.construction.internal.lease.Terms;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.State;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Reads the state of a lock, semaphore or election. What a change makes of it must read back. */
final class LockTarget implements FuzzTarget {
  private static final Terms TERMS = Terms.election(Duration.ofSeconds(1)).withValue("é");

  @Override
  public List<byte[]> seeds() {
    State state = State.absent(0);
    for (int id = 1; id <= 3; id++) {
      state = LeaseType.join(TERMS, id, id, id, true).apply(state, id).state();
    }
    return List.of(state.bytes());
  }

  @Override
  public boolean accepts(byte[] input) {
    State state = new State(TERMS.type(), input, 10);
    Line line = Line.of(state);
    if (line == null) {
      return false;
    }
    checkState(line.bells().size() <= line.claims().size());
    List<Operation<Line>> operations = new ArrayList<>();
    if (line.permits() == 1 && line.find(9) == null) {
      operations.add(LeaseType.join(TERMS, 9, 9, 9, true));
    }
    for (Claim claim : line.claims().subList(0, Math.min(3, line.claims().size()))) {
      operations.add(LeaseType.leave(claim.id()));
    }
    for (Operation<Line> operation : operations) {
      var change = operation.apply(state, 11);
      Line next = LeaseType.lineOf(change.state(), TERMS.type());
      checkState(next.claims().equals(change.result().claims()), "the claims were misread");
    }
    return true;
  }
}
