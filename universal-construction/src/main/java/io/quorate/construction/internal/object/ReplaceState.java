package io.quorate.construction.internal.object;

import io.quorate.construction.Transition;

/**
 * Ends a turn: stores the state that the caller's own operations made. The helper applies it only
 * to the state that it gave out with the turn.
 */
public record ReplaceState(ObjectState after) implements RemoteCommand<Boolean> {
  @Override
  public Transition<ObjectState, Boolean> apply(ObjectState state, long version) {
    if (after.version() < state.version() || !after.differsFrom(state)) {
      throw new IllegalArgumentException("a version can only rise");
    }
    return Transition.to(after, true);
  }

  @Override
  public Boolean recover(Applied applied) {
    return true;
  }

  /** The caller's own operations have dealt with them. */
  @Override
  public boolean handlesMarks() {
    return true;
  }

  @Override
  public boolean needsBytes() {
    return false;
  }
}
