package io.quorate.checker.internal.model;

import static io.quorate.checker.internal.model.ValueShape.NOTHING;
import static io.quorate.checker.internal.model.ValueShape.OPTIONAL_BOOLEAN;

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
            new Signature("acquire", NOTHING, OPTIONAL_BOOLEAN),
            new Signature("release", NOTHING, OPTIONAL_BOOLEAN)));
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
