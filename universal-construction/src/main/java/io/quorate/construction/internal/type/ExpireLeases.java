package io.quorate.construction.internal.type;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.RemoteCommand;
import io.quorate.construction.internal.object.TimedLease;
import java.util.Set;

/** Ends the leases that are still as they were timed, and answers the state after that. */
public record ExpireLeases(String type, Set<TimedLease> overdue)
    implements RemoteCommand<ObjectState> {
  @Override
  public Transition<ObjectState, ObjectState> apply(ObjectState state, long version) {
    ObjectState after =
        state.type().equals(type)
            ? ObjectTypes.of(state).expireLeases(state, overdue, version)
            : state;
    return Transition.to(after, after);
  }

  @Override
  public boolean yieldsToRivals() {
    return false;
  }

  @Override
  public ObjectState recover(Applied applied) {
    return applied.later();
  }
}
