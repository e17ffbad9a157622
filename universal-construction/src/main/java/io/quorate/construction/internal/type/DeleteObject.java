package io.quorate.construction.internal.type;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.RemoteCommand;

/**
 * Deletes an object of any type, in that type's own way. It answers false, and changes nothing, if
 * the object no longer has the type at which its caller saw it.
 */
public record DeleteObject(String type) implements RemoteCommand<Boolean> {
  @Override
  public Transition<ObjectState, Boolean> apply(ObjectState state, long version) {
    boolean exists = !state.isAbsent() && state.type().equals(type);
    return Transition.to(exists ? ObjectTypes.of(state).delete(state, version) : state, exists);
  }

  @Override
  public Boolean recover(Applied applied) {
    return true;
  }
}
