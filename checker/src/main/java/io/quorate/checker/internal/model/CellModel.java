package io.quorate.checker.internal.model;

import static java.util.Objects.requireNonNull;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import io.quorate.checker.internal.Values;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One value that is read, replaced and compared: a register, or a key of a key-value store. */
final class CellModel extends BuiltIn<Object> {
  private enum Absent {
    VALUE;

    @Override
    public String toString() {
      return "null";
    }
  }

  private static final Signature CAS = new Signature("cas", Shape.PAIR, Shape.BOOLEAN);

  private final List<Signature> signatures;
  private final Object initial;

  /** Whether any call could tell that the cell holds a value. */
  private final Predicate<Object> noticed;

  private CellModel(
      String name, List<Signature> signatures, Object initial, Predicate<Object> noticed) {
    super(name, signatures);
    this.signatures = signatures;
    this.initial = initial;
    this.noticed = noticed;
  }

  static CellModel register() {
    List<Signature> signatures =
        List.of(
            new Signature("read", Shape.NOTHING, Shape.ANY),
            new Signature("write", Shape.ANY, Shape.ANY),
            CAS);
    return new CellModel("register", signatures, Absent.VALUE, value -> true);
  }

  static CellModel keyValue() {
    List<Signature> signatures =
        List.of(
            new Signature("get", Shape.NOTHING, Shape.ANY),
            new Signature("put", Shape.SOMETHING, Shape.ANY),
            new Signature("append", Shape.TEXT, Shape.ANY),
            new Signature("delete", Shape.NOTHING, Shape.OPTIONAL_BOOLEAN),
            CAS);
    return new CellModel("key-value", signatures, Absent.VALUE, value -> true);
  }

  @Override
  public Object initial() {
    return initial;
  }

  @Override
  boolean allows(Object state, Op op, @Nullable Object output) {
    return switch (op.name()) {
      case "read", "get" -> state.equals(stored(output));
      case "cas" -> Boolean.valueOf(state.equals(half(op, 0))).equals(output);
      case "delete" -> output == null || output.equals(state != Absent.VALUE);
      case "append" -> state == Absent.VALUE || state instanceof String;
      default -> true;
    };
  }

  @Override
  Object apply(Object state, Op op) {
    return switch (op.name()) {
      case "write", "put" -> stored(op.argument());
      case "cas" -> state.equals(half(op, 0)) ? half(op, 1) : state;
      case "delete" -> Absent.VALUE;
      case "append" ->
          state == Absent.VALUE
              ? stored(op.argument())
              : state instanceof String text ? text + op.argument() : state;
      default -> state;
    };
  }

  @Override
  public Object stepUnknown(Object state, Op op) {
    Object after = apply(state, op);
    // A value that no call notices explains nothing, so its write may as well never happen.
    return noticed.test(after) ? after : state;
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
  public Model<Object, Op, Object> fit(List<Call<Op, Object>> calls) {
    Set<Object> named = new HashSet<>(Set.of(Absent.VALUE));
    boolean noticesAny = false;
    boolean sawEmpty = false;
    boolean knowsAbsence = false;
    for (Call<Op, Object> call : calls) {
      Op op = call.input();
      boolean ok = call.outcome() == Outcome.OK;
      switch (op.name()) {
        case "read", "get" -> {
          named.add(stored(ok ? Values.plain(call.output()) : null));
          sawEmpty |= ok && op.name().equals("get") && "".equals(call.output());
          knowsAbsence |= ok && call.output() == null;
        }
        case "cas" -> {
          named.add(half(op, 0));
          noticesAny |= ok && Boolean.FALSE.equals(call.output());
          knowsAbsence |= half(op, 0) == Absent.VALUE;
        }
        case "append" -> noticesAny = true;
        case "delete" -> {
          noticesAny = true;
          knowsAbsence = true;
        }
        default -> {}
      }
    }
    // Some stores have no "absent", and answer "" for a key that was never written.
    Object start = sawEmpty && !knowsAbsence ? "" : Absent.VALUE;
    return new CellModel(name(), signatures, start, noticesAny ? value -> true : named::contains);
  }

  private static Object half(Op cas, int index) {
    return stored(((List<?>) requireNonNull(cas.argument())).get(index));
  }

  private static Object stored(@Nullable Object value) {
    return value == null ? Absent.VALUE : value;
  }
}
