package io.quorate.fuzz;

import static com.google.common.base.Preconditions.checkState;

import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.semaphore.LeaseEntry;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import io.quorate.construction.internal.type.semaphore.SemaphoreType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads the state of a lock, semaphore or election. The state after any command must be readable
 * too.
 */
final class LockTarget implements FuzzTarget {
  private static final LeaseSpec TERMS = LeaseSpec.election(Duration.ofSeconds(1)).withValue("é");

  @Override
  public List<byte[]> seeds() {
    ObjectState state = ObjectState.absent(0);
    for (int id = 1; id <= 3; id++) {
      state = new SemaphoreCommand.Join(TERMS, id, id, id, true).apply(state, id).state();
    }
    return List.of(state.bytes());
  }

  @Override
  public boolean accepts(byte[] input) {
    ObjectState state = new ObjectState(TERMS.type(), input, 10);
    SemaphoreState lock = SemaphoreState.of(state);
    if (lock == null) {
      return false;
    }
    checkState(new SemaphoreType().leases(state).size() == lock.entries().size());
    List<Operation<SemaphoreState>> operations = new ArrayList<>();
    if (lock.permits() == 1 && lock.find(9) == null) {
      operations.add(new SemaphoreCommand.Join(TERMS, 9, 9, 9, true));
    }
    for (LeaseEntry entry : lock.entries().subList(0, Math.min(3, lock.entries().size()))) {
      operations.add(new SemaphoreCommand.Leave(entry.id()));
    }
    for (Operation<SemaphoreState> operation : operations) {
      var change = operation.apply(state, 11);
      SemaphoreState next = SemaphoreState.decode(change.state(), List.of(TERMS.type()));
      checkState(next.entries().equals(change.result().entries()), "the claims were misread");
    }
    return true;
  }
}
