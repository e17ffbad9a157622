package io.quorate.primitives.explorer;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The answers that one process has had. Equal trails are the same object. */
final class Trail {
  /** Stands in a trail for all the steps of a poll that succeeded, at some depth of nesting. */
  record Polled(int depth, Object value) {}

  final Trail previous;

  /** The last answer: a number, or a {@link Polled}. */
  final Object answer;

  final int steps;

  /** Where this trail leads, once known. After a failed poll, that is where the poll began. */
  LocalState state;

  private final Map<Object, Trail> longer = new HashMap<>(2);

  Trail(Trail previous, Object answer, int steps) {
    this.previous = previous;
    this.answer = answer;
    this.steps = steps;
  }

  Trail then(int answer) {
    return then(answer, steps + 1);
  }

  Trail then(Object answer, int steps) {
    Trail trail = longer.get(answer);
    if (trail == null) {
      trail = new Trail(this, answer, steps);
      longer.put(answer, trail);
    }
    return trail;
  }

  /** Returns the trails that lead here, from the first answer to this one. */
  List<Trail> path() {
    List<Trail> path = new ArrayList<>();
    for (Trail trail = this; trail.previous != null; trail = trail.previous) {
      path.add(trail);
    }
    Collections.reverse(path);
    return path;
  }
}
