package io.quorate.checker;

/** Which calls must keep their order when a history is explained as one call at a time. */
public enum Consistency {
  /**
   * A call stays before every call that started after it ended. This implies both of the others.
   */
  LINEARIZABLE("linearizable"),
  /** A call stays before every call that its own client started after it ended, on whatever key. */
  SEQUENTIAL("sequentially consistent"),
  /**
   * Two calls on one key keep their order if, at some moment between them, that key had no call
   * open. A call of unknown outcome stays open for ever.
   */
  QUIESCENT("quiescently consistent");

  private final String adjective;

  Consistency(String adjective) {
    this.adjective = adjective;
  }

  String adjective() {
    return adjective;
  }
}
