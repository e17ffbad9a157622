package io.quorate.construction.internal.object;

import io.quorate.construction.Transition;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An operation whose result is passed through a function. */
record MappedOperation<R extends @Nullable Object, T extends @Nullable Object>(
    Operation<R> inner, Function<R, T> function, boolean runsUserCode) implements Operation<T> {

  @Override
  public Transition<ObjectState, T> apply(ObjectState state, long version) {
    Transition<ObjectState, R> transition = inner.apply(state, version);
    return Transition.to(transition.state(), function.apply(transition.result()));
  }

  @Override
  public boolean isReadOnly() {
    return inner.isReadOnly();
  }

  @Override
  public boolean handlesMarks() {
    return inner.handlesMarks();
  }

  @Override
  public boolean yieldsToRivals() {
    return inner.yieldsToRivals();
  }

  /** Nobody knows what users' code will do, so it may well change nothing. */
  @Override
  public boolean isConditional() {
    return runsUserCode || inner.isConditional();
  }

  @Override
  public @Nullable RemoteCommand<?> asRemoteCommand() {
    return runsUserCode ? null : inner.asRemoteCommand();
  }

  @Override
  public T recover(RemoteCommand.Applied applied) {
    return function.apply(inner.recover(applied));
  }
}
