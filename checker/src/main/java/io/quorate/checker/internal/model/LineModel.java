package io.quorate.checker.internal.model;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import io.quorate.checker.internal.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Elements in the order of their arrival, taken from one end: a queue or a stack. */
final class LineModel extends BuiltIn<List<Object>> {
  private final boolean takesOldest;

  /** The call that took each element out. */
  private final Map<Object, Call<Op, Object>> takers;

  /** The elements that were taken out although nobody saw them go in. */
  private final List<Object> strays;

  private LineModel(
      boolean takesOldest, Map<Object, Call<Op, Object>> takers, List<Object> strays) {
    super(
        takesOldest ? "queue" : "stack",
        List.of(
            new Signature(takesOldest ? "enqueue" : "push", Shape.SOMETHING, Shape.ANY),
            new Signature(takesOldest ? "dequeue" : "pop", Shape.NOTHING, Shape.ANY)));
    this.takesOldest = takesOldest;
    this.takers = takers;
    this.strays = strays;
  }

  static LineModel queue() {
    return new LineModel(true, Map.of(), List.of());
  }

  static LineModel stack() {
    return new LineModel(false, Map.of(), List.of());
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
  public Model<List<Object>, Op, Object> fit(List<Call<Op, Object>> calls) {
    Map<Object, Call<Op, Object>> taken = new HashMap<>();
    for (Call<Op, Object> call : calls) {
      boolean takes = call.outcome() == Outcome.OK && call.input().argument() == null;
      Object element = takes ? Values.plain(call.output()) : null;
      if (element != null && taken.put(element, call) != null) {
        return this; // Repeated elements do not tell which one a call took.
      }
    }
    List<Object> unseen =
        calls.stream()
            .filter(call -> call.outcome() == Outcome.UNKNOWN)
            .map(call -> call.input().argument())
            .filter(taken::containsKey)
            .toList();
    return new LineModel(takesOldest, taken, unseen);
  }

  /**
   * Counts the elements that stand in the way of one that was taken before them, and the strays
   * that a queue should hold by now. Without this, a wrong order of two arrivals would show only
   * when they leave.
   */
  @Override
  public int doubts(List<Object> elements) {
    int doubts = 0;
    long firstTaken = Long.MAX_VALUE;
    for (int i = 0; i < elements.size() && !takers.isEmpty(); i++) {
      Call<Op, Object> taker = takers.get(elements.get(takesOldest ? elements.size() - 1 - i : i));
      doubts += firstTaken < (taker == null ? Long.MAX_VALUE : taker.start()) ? 1 : 0;
      firstTaken = taker == null ? firstTaken : Math.min(firstTaken, taker.end());
    }
    for (int i = 0; takesOldest && i < strays.size() && !elements.isEmpty(); i++) {
      Object stray = strays.get(i);
      boolean due =
          leavesBefore(elements.get(0), stray)
              && leavesBefore(stray, elements.get(elements.size() - 1));
      doubts += due && !elements.contains(stray) ? 1 : 0;
    }
    return doubts;
  }

  private boolean leavesBefore(Object one, Object other) {
    Call<Op, Object> first = takers.get(one);
    Call<Op, Object> second = takers.get(other);
    return first != null && second != null && first.end() < second.start();
  }

  private int nextOut(List<Object> elements) {
    return takesOldest ? 0 : elements.size() - 1;
  }
}
