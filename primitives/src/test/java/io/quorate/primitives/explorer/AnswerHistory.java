package io.quorate.primitives.explorer;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The answers that one process has got from its steps, which determine its local state. Equal
 * histories are the same object.
 */
final class AnswerHistory {
  /** Stands in a history for all the steps of a poll that succeeded, at some depth of nesting. */
  record Polled(int depth, Object value) {}

  final AnswerHistory previous;

  /** The last answer: a number, or a {@link Polled}. */
  final Object answer;

  final int steps;

  /**
   * The state after these answers, once it is known. After a failed poll, that is where the poll
   * began.
   */
  LocalState state;

  private final Map<Object, AnswerHistory> extensions = new HashMap<>(2);

  AnswerHistory(AnswerHistory previous, Object answer, int steps) {
    this.previous = previous;
    this.answer = answer;
    this.steps = steps;
  }

  AnswerHistory then(int answer) {
    return then(answer, steps + 1);
  }

  AnswerHistory then(Object answer, int steps) {
    AnswerHistory history = extensions.get(answer);
    if (history == null) {
      history = new AnswerHistory(this, answer, steps);
      extensions.put(answer, history);
    }
    return history;
  }

  /** Returns every prefix of this history, from the first answer to the last. */
  List<AnswerHistory> path() {
    List<AnswerHistory> path = new ArrayList<>();
    for (AnswerHistory history = this; history.previous != null; history = history.previous) {
      path.add(history);
    }
    Collections.reverse(path);
    return path;
  }
}
