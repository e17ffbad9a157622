package io.quorate.checker;

import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * Keys with opaque versions that only rise, as an example of a model whose state is partly hidden.
 * {@code put} outputs the new version; {@code cas} of [version, value] does too, or 0 if refused;
 * {@code get} outputs [value, version] or null; {@code delete} outputs nothing. Version 0 is
 * absent.
 */
record VersionedModel(boolean hints) implements Model<VersionedModel.State, Op, Object> {
  /** If not {@code exact}, a write of unknown outcome set a version above the one given. */
  record State(Object value, long version, boolean exact) {
    boolean mayHave(long asked) {
      return value == null ? asked == 0 : exact ? asked == version : asked > version;
    }

    boolean mayLack(long asked) {
      return !mayHave(asked) || (value != null && !exact);
    }
  }

  @Override
  public State initial() {
    return new State(null, 0, true);
  }

  @Override
  public Optional<State> step(State state, Op op, Object output) {
    return Optional.ofNullable(
        switch (op.name()) {
          case "put" -> written(state.version(), op.argument(), (Long) output);
          case "delete" -> stepUnknown(state, op);
          case "cas" -> {
            long expected = (Long) item(op.argument(), 0);
            if (output.equals(0L)) {
              yield state.mayLack(expected) ? state : null;
            }
            long floor = Math.max(state.version(), expected);
            yield state.mayHave(expected)
                ? written(floor, item(op.argument(), 1), (Long) output)
                : null;
          }
          default -> {
            if (output == null) {
              yield state.value() == null ? state : null;
            }
            long seen = (Long) item(output, 1);
            boolean fits = Objects.equals(state.value(), item(output, 0)) && state.mayHave(seen);
            yield fits ? new State(state.value(), seen, true) : null;
          }
        });
  }

  @Override
  public State stepUnknown(State state, Op op) {
    return switch (op.name()) {
      case "put" -> new State(op.argument(), state.version(), false);
      case "delete" -> new State(null, state.version(), true);
      case "cas" -> {
        long expected = (Long) item(op.argument(), 0);
        yield state.mayHave(expected)
            ? new State(item(op.argument(), 1), Math.max(state.version(), expected), false)
            : state;
      }
      default -> state;
    };
  }

  @Override
  public Object key(Op op) {
    return op.key();
  }

  @Override
  public boolean isReadOnly(Op op, Object output) {
    return hints && (op.name().equals("get") || Objects.equals(output, 0L));
  }

  @Override
  public boolean isTooLate(State state, Op op, Object output) {
    if (output instanceof Long version) {
      return hints && version != 0 && version <= state.version();
    }
    return hints && output != null && (Long) item(output, 1) < state.version();
  }

  private static State written(long floor, Object value, long version) {
    return version > floor ? new State(value, version, true) : null;
  }

  private static Object item(Object list, int index) {
    return ((List<?>) list).get(index);
  }
}
