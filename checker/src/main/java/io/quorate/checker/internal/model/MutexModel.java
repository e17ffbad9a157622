package io.quorate.checker.internal.model;

import io.quorate.checker.Op;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A lock that any client may release. */
final class MutexModel extends BuiltInModel<MutexModel.State> {
  enum State {
    FREE,
    HELD
  }

  MutexModel() {
    super(
        "mutex",
        List.of(
            new Signature("acquire", ValueShape.NOTHING, ValueShape.OPTIONAL_BOOLEAN),
            new Signature("release", ValueShape.NOTHING, ValueShape.OPTIONAL_BOOLEAN)));
  }

  @Override
  public State initial() {
    return State.FREE;
  }

  @Override
  boolean allows(State state, Op op, @Nullable Object output) {
    boolean refused = state == apply(state, op);
    return refused == Boolean.FALSE.equals(output);
  }

  @Override
  State apply(State state, Op op) {
    return op.name().equals("acquire") ? State.HELD : State.FREE;
  }

  @Override
  public boolean isReadOnly(Op op, @Nullable Object output) {
    return Boolean.FALSE.equals(output);
  }
}
