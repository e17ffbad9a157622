package io.quorate.checker.internal.model;

import static io.quorate.checker.internal.model.ValueShape.BOOLEAN;
import static io.quorate.checker.internal.model.ValueShape.ELEMENTS;
import static io.quorate.checker.internal.model.ValueShape.NOTHING;
import static io.quorate.checker.internal.model.ValueShape.OPTIONAL_BOOLEAN;
import static io.quorate.checker.internal.model.ValueShape.SOMETHING;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import io.quorate.checker.Op;
import io.quorate.checker.internal.CanonicalValues;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A set of values. */
final class SetModel extends BuiltInModel<Set<Object>> {
  private static final List<Signature> SIGNATURES =
      List.of(
          new Signature("add", SOMETHING, OPTIONAL_BOOLEAN),
          new Signature("remove", SOMETHING, OPTIONAL_BOOLEAN),
          new Signature("contains", SOMETHING, BOOLEAN),
          new Signature("read", NOTHING, ELEMENTS));

  /** Whether the history has no remove. If so, a read that lacks a present element is too late. */
  private final boolean onlyGrows;

  SetModel(boolean onlyGrows) {
    super("set", SIGNATURES);
    this.onlyGrows = onlyGrows;
  }

  @Override
  public Set<Object> initial() {
    return Set.of();
  }

  @Override
  boolean allows(Set<Object> elements, Op op, @Nullable Object output) {
    if (output instanceof Collection<?> seen) {
      return seen.size() == elements.size() && elements.equals(new HashSet<>(seen));
    }
    return output == null
        || output.equals(elements.contains(op.argument()) != op.name().equals("add"));
  }

  @Override
  Set<Object> apply(Set<Object> elements, Op op) {
    Object element = op.argument();
    boolean adds = op.name().equals("add");
    if (element == null || op.name().equals("contains") || elements.contains(element) == adds) {
      return elements;
    }
    Set<Object> after = new LinkedHashSet<>(elements);
    if (adds) {
      after.add(element);
    } else {
      after.remove(element);
    }
    return after;
  }

  @Override
  public boolean isReadOnly(Op op, @Nullable Object output) {
    return op.name().equals("read") || op.name().equals("contains") || Boolean.FALSE.equals(output);
  }

  @Override
  public boolean isTooLate(Set<Object> elements, Op op, @Nullable Object output) {
    return onlyGrows
        && CanonicalValues.canonical(output) instanceof Collection<?> seen
        && !new HashSet<>(seen).containsAll(elements);
  }

  @Override
  public Model<Set<Object>, Op, Object> specialize(List<Call<Op, Object>> calls) {
    return new SetModel(calls.stream().noneMatch(call -> call.input().name().equals("remove")));
  }
}
