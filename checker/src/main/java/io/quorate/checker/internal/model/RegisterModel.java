package io.quorate.checker.internal.model;

import static io.quorate.checker.internal.model.ValueShape.ANY;
import static io.quorate.checker.internal.model.ValueShape.BOOLEAN;
import static io.quorate.checker.internal.model.ValueShape.NOTHING;
import static io.quorate.checker.internal.model.ValueShape.OPTIONAL_BOOLEAN;
import static io.quorate.checker.internal.model.ValueShape.PAIR;
import static io.quorate.checker.internal.model.ValueShape.SOMETHING;
import static io.quorate.checker.internal.model.ValueShape.TEXT;
import static java.util.Objects.requireNonNull;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import io.quorate.checker.Op;
import io.quorate.checker.internal.DisplayText;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Models one value that is read, replaced and compared: a register, or one key of a key-value
 * store.
 */
final class RegisterModel extends BuiltInModel<Object> {
  private enum Absent {
    VALUE;

    @Override
    public String toString() {
      return "null";
    }
  }

  /**
   * A value that no call reads or expects. No call can tell two such values apart, so they are all
   * one state, and the n! orders of n appends that nobody reads are searched once.
   */
  private record Unobserved(Object value) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Unobserved;
    }

    @Override
    public int hashCode() {
      return 1;
    }

    @Override
    public String toString() {
      return DisplayText.value(value);
    }
  }

  private static final Signature CAS = new Signature("cas", PAIR, BOOLEAN);

  /** What the history shows of this key's values, or null until the model is specialized. */
  private final @Nullable ObservedValues observed;

  private RegisterModel(
      String name, List<Signature> signatures, @Nullable ObservedValues observed) {
    super(name, signatures);
    this.observed = observed;
  }

  static RegisterModel register() {
    Signature read = new Signature("read", NOTHING, ANY);
    Signature write = new Signature("write", ANY, ANY);
    return new RegisterModel("register", List.of(read, write, CAS), null);
  }

  static RegisterModel keyValue() {
    List<Signature> signatures =
        List.of(
            new Signature("get", NOTHING, ANY),
            new Signature("put", SOMETHING, ANY),
            new Signature("append", TEXT, ANY),
            new Signature("delete", NOTHING, OPTIONAL_BOOLEAN),
            CAS);
    return new RegisterModel("key-value", signatures, null);
  }

  @Override
  public Object initial() {
    return observed != null && observed.startsAsEmptyText() ? "" : Absent.VALUE;
  }

  @Override
  boolean allows(Object state, Op op, @Nullable Object output) {
    return switch (op.name()) {
      case "read", "get" -> holds(state, output);
      case "cas" -> Boolean.valueOf(holds(state, casArgument(op, 0))).equals(output);
      case "delete" -> output == null || output.equals(state != Absent.VALUE);
      default -> true;
    };
  }

  @Override
  Object apply(Object state, Op op) {
    return switch (op.name()) {
      case "write", "put" -> stateOf(op.argument());
      case "cas" -> holds(state, casArgument(op, 0)) ? stateOf(casArgument(op, 1)) : state;
      case "delete" -> Absent.VALUE;
      case "append" -> {
        Object before = state instanceof Unobserved unobserved ? unobserved.value() : state;
        yield stateOf(before == Absent.VALUE ? op.argument() : before.toString() + op.argument());
      }
      default -> state;
    };
  }

  @Override
  public Object stepUnknown(Object state, Op op) {
    Object after = apply(state, op);
    // A write that nobody could notice explains nothing, so it may as well never happen.
    return after instanceof Unobserved && !requireNonNull(observed).detectsAnyChange()
        ? state
        : after;
  }

  @Override
  public boolean isReadOnly(Op op, @Nullable Object output) {
    return switch (op.name()) {
      case "read", "get" -> true;
      case "cas", "delete" -> Boolean.FALSE.equals(output);
      default -> false;
    };
  }

  @Override
  public Model<Object, Op, Object> specialize(List<Call<Op, Object>> calls) {
    return new RegisterModel(name(), signatures, new ObservedValues(calls));
  }

  private Object stateOf(@Nullable Object value) {
    if (value == null) {
      return Absent.VALUE;
    }
    return observed == null || observed.isObserved(value) ? value : new Unobserved(value);
  }

  private static boolean holds(Object state, @Nullable Object value) {
    return state.equals(value == null ? Absent.VALUE : value);
  }

  private static @Nullable Object casArgument(Op cas, int index) {
    return ((List<?>) requireNonNull(cas.argument())).get(index);
  }
}
