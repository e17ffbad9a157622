package io.quorate.primitives.explorer;

import java.util.List;

/** One process between two steps. Equal states are the same object. */
final class LocalState {
  /** A call as its own process sees it. */
  record OwnCall(Object label, boolean returned, Object result) {}

  final AnswerHistory history;
  final Step next;

  /** The last of these may have yet to take its first step. */
  final List<OwnCall> calls;

  final int backOffs;

  LocalState(AnswerHistory history, Step next, List<OwnCall> calls, int backOffs) {
    this.history = history;
    this.next = next;
    this.calls = calls;
    this.backOffs = backOffs;
  }

  boolean live() {
    return next instanceof Step.Access || next instanceof Step.Choose;
  }

  int returnedCalls() {
    boolean pending = !calls.isEmpty() && !calls.get(calls.size() - 1).returned();
    return calls.size() - (pending ? 1 : 0);
  }
}
