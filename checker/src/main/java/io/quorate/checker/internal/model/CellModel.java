package io.quorate.checker.internal.model;

import static java.util.Objects.requireNonNull;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import io.quorate.checker.Op;
import io.quorate.checker.internal.Text;
import java.util.List;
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

  /**
   * A value that no call names. No call can tell two of them apart, so they are all one state, and
   * the n! orders of n appends that nobody reads are searched once.
   */
  private record Unnamed(Object value) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Unnamed;
    }

    @Override
    public int hashCode() {
      return 1;
    }

    @Override
    public String toString() {
      return Text.value(value);
    }
  }

  private static final Signature CAS = new Signature("cas", Shape.PAIR, Shape.BOOLEAN);

  private final List<Signature> signatures;
  private final @Nullable Sightings sightings;

  private CellModel(String name, List<Signature> signatures, @Nullable Sightings sightings) {
    super(name, signatures);
    this.signatures = signatures;
    this.sightings = sightings;
  }

  static CellModel register() {
    Signature read = new Signature("read", Shape.NOTHING, Shape.ANY);
    Signature write = new Signature("write", Shape.ANY, Shape.ANY);
    return new CellModel("register", List.of(read, write, CAS), null);
  }

  static CellModel keyValue() {
    List<Signature> signatures =
        List.of(
            new Signature("get", Shape.NOTHING, Shape.ANY),
            new Signature("put", Shape.SOMETHING, Shape.ANY),
            new Signature("append", Shape.TEXT, Shape.ANY),
            new Signature("delete", Shape.NOTHING, Shape.OPTIONAL_BOOLEAN),
            CAS);
    return new CellModel("key-value", signatures, null);
  }

  @Override
  public Object initial() {
    return sightings != null && sightings.startsAsEmptyText() ? "" : Absent.VALUE;
  }

  @Override
  boolean allows(Object state, Op op, @Nullable Object output) {
    return switch (op.name()) {
      case "read", "get" -> holds(state, output);
      case "cas" -> Boolean.valueOf(holds(state, half(op, 0))).equals(output);
      case "delete" -> output == null || output.equals(state != Absent.VALUE);
      default -> true;
    };
  }

  @Override
  Object apply(Object state, Op op) {
    return switch (op.name()) {
      case "write", "put" -> holding(op.argument());
      case "cas" -> holds(state, half(op, 0)) ? holding(half(op, 1)) : state;
      case "delete" -> Absent.VALUE;
      case "append" -> {
        Object before = state instanceof Unnamed unnamed ? unnamed.value() : state;
        yield holding(before == Absent.VALUE ? op.argument() : before.toString() + op.argument());
      }
      default -> state;
    };
  }

  @Override
  public Object stepUnknown(Object state, Op op) {
    Object after = apply(state, op);
    // A write that nobody could notice explains nothing, so it may as well never happen.
    return after instanceof Unnamed && !requireNonNull(sightings).seesAnyChange() ? state : after;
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
    return new CellModel(name(), signatures, new Sightings(calls));
  }

  private Object holding(@Nullable Object value) {
    if (value == null) {
      return Absent.VALUE;
    }
    return sightings == null || sightings.names(value) ? value : new Unnamed(value);
  }

  private static boolean holds(Object state, @Nullable Object value) {
    return state.equals(value == null ? Absent.VALUE : value);
  }

  private static @Nullable Object half(Op cas, int index) {
    return ((List<?>) requireNonNull(cas.argument())).get(index);
  }
}
