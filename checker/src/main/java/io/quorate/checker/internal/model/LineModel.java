package io.quorate.checker.internal.model;

import io.quorate.checker.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Elements in the order of their arrival, taken from one end: a queue or a stack. */
final class LineModel extends BuiltIn<List<Object>> {
  private final boolean takesOldest;

  private LineModel(String name, String add, String take, boolean takesOldest) {
    super(
        name,
        List.of(
            new Signature(add, Shape.SOMETHING, Shape.ANY),
            new Signature(take, Shape.NOTHING, Shape.ANY)));
    this.takesOldest = takesOldest;
  }

  static LineModel queue() {
    return new LineModel("queue", "enqueue", "dequeue", true);
  }

  static LineModel stack() {
    return new LineModel("stack", "push", "pop", false);
  }

  @Override
  public List<Object> initial() {
    return List.of();
  }

  @Override
  boolean allows(List<Object> elements, Op op, @Nullable Object output) {
    return op.argument() != null
        || Objects.equals(output, elements.isEmpty() ? null : elements.get(nextOut(elements)));
  }

  @Override
  List<Object> apply(List<Object> elements, Op op) {
    List<Object> after = new ArrayList<>(elements.size() + 1);
    after.addAll(elements);
    if (op.argument() != null) {
      after.add(op.argument());
    } else if (!elements.isEmpty()) {
      after.remove(nextOut(elements));
    }
    return after;
  }

  @Override
  public boolean isReadOnly(Op op, @Nullable Object output) {
    return op.argument() == null && output == null;
  }

  private int nextOut(List<Object> elements) {
    return takesOldest ? 0 : elements.size() - 1;
  }
}
