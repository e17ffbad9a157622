package io.quorate.checker.internal.model;

import static io.quorate.checker.internal.model.ValueShape.ANY;
import static io.quorate.checker.internal.model.ValueShape.NOTHING;
import static io.quorate.checker.internal.model.ValueShape.SOMETHING;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import io.quorate.checker.internal.CanonicalValues;
import java.security.Signature;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Models a queue or a stack. The state lists the elements in the order of their arrival. */
final class QueueOrStackModel extends BuiltInModel<List<Object>> {
  private final boolean takesOldest;

  /** The call that took each element out. */
  private final Map<Object, Call<Op, Object>> removals;

  /** The elements that were taken out, and whose insertion has an unknown outcome. */
  private final List<Object> unknownInsertions;

  private QueueOrStackModel(
      boolean takesOldest, Map<Object, Call<Op, Object>> removals, List<Object> unknownInsertions) {
    super(
        takesOldest ? "queue" : "stack",
        List.of(
            new Signature(takesOldest ? "enqueue" : "push", SOMETHING, ANY),
            new Signature(takesOldest ? "dequeue" : "pop", NOTHING, ANY)));
    this.takesOldest = takesOldest;
    this.removals = removals;
    this.unknownInsertions = unknownInsertions;
  }

  static QueueOrStackModel queue() {
    return new QueueOrStackModel(true, Map.of(), List.of());
  }

  static QueueOrStackModel stack() {
    return new QueueOrStackModel(false, Map.of(), List.of());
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

  @Override
  public Model<List<Object>, Op, Object> specialize(List<Call<Op, Object>> calls) {
    Map<Object, Call<Op, Object>> taken = new HashMap<>();
    for (Call<Op, Object> call : calls) {
      boolean takes = call.outcome() == Outcome.OK && call.input().argument() == null;
      Object element = takes ? CanonicalValues.canonical(call.output()) : null;
      if (element != null && taken.put(element, call) != null) {
        return this; // Repeated elements do not tell which one a call took.
      }
    }
    List<Object> unknownInsertions =
        calls.stream()
            .filter(call -> call.outcome() == Outcome.UNKNOWN)
            .map(call -> call.input().argument())
            .filter(taken::containsKey)
            .toList();
    return new QueueOrStackModel(takesOldest, taken, unknownInsertions);
  }

  /**
   * Counts two signs that the order is wrong: an element that blocks another which the history
   * removes earlier, and an element of unknown insertion that a queue should hold by now but does
   * not. Without this, a wrong order of two insertions would show only when their elements leave.
   */
  @Override
  public int penalty(List<Object> elements) {
    int penalty = 0;
    long firstTaken = Long.MAX_VALUE;
    for (int i = 0; i < elements.size() && !removals.isEmpty(); i++) {
      Call<Op, Object> removal =
          removals.get(elements.get(takesOldest ? elements.size() - 1 - i : i));
      penalty += firstTaken < (removal == null ? Long.MAX_VALUE : removal.start()) ? 1 : 0;
      firstTaken = removal == null ? firstTaken : Math.min(firstTaken, removal.end());
    }
    for (int i = 0; takesOldest && i < unknownInsertions.size() && !elements.isEmpty(); i++) {
      Object inserted = unknownInsertions.get(i);
      boolean due =
          leavesBefore(elements.get(0), inserted)
              && leavesBefore(inserted, elements.get(elements.size() - 1));
      penalty += due && !elements.contains(inserted) ? 1 : 0;
    }
    return penalty;
  }

  private boolean leavesBefore(Object one, Object other) {
    Call<Op, Object> first = removals.get(one);
    Call<Op, Object> second = removals.get(other);
    return first != null && second != null && first.end() < second.start();
  }

  private int nextOut(List<Object> elements) {
    return takesOldest ? 0 : elements.size() - 1;
  }
}
