package io.quorate.construction.internal.object;

import io.quorate.construction.Transition;
import org.jspecify.annotations.Nullable;

/**
 * A built-in operation as data. Each is a record whose fields hold all that it depends on, times
 * and random numbers included. So it does the same wherever and whenever it runs.
 */
public interface Command<R extends @Nullable Object> extends Operation<R> {
  /** Reads an object of any type. */
  Command<ObjectState> READ_STATE = new ReadState();

  /** A command that changes nothing. */
  interface Query<R extends @Nullable Object> extends Command<R> {
    R query(ObjectState state);

    @Override
    default Transition<ObjectState, R> apply(ObjectState state, long version) {
      return Transition.to(state, query(state));
    }

    @Override
    default boolean isReadOnly() {
      return true;
    }
  }

  /** See {@link #READ_STATE}. */
  record ReadState() implements Query<ObjectState> {
    @Override
    public ObjectState query(ObjectState state) {
      return state;
    }
  }
}
