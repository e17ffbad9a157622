package io.quorate.construction.internal.object;

import io.quorate.construction.Transition;
import org.jspecify.annotations.Nullable;

/**
 * An operation that has waited long enough for transactions, and removes any pin together with its
 * change. If it removed the pin first, a nearer client could set the next one in between. It is not
 * a remote command, so at a helper it takes a turn.
 */
public record PinRemovingOperation<R extends @Nullable Object>(Operation<R> inner)
    implements Operation<R> {

  @Override
  public Transition<ObjectState, R> apply(ObjectState state, long version) {
    return inner.apply(state, version);
  }

  @Override
  public boolean runsUserCode() {
    return inner.runsUserCode();
  }

  @Override
  public boolean yieldsToRivals() {
    return inner.yieldsToRivals();
  }

  @Override
  public boolean isConditional() {
    return inner.isConditional();
  }
}
