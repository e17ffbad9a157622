package io.quorate.checker;

/** Which calls must keep their order when a history is explained as one call at a time. */
public enum Consistency {
  /** Any two of which one ended before the other started. It implies both of the others. */
  LINEARIZABLE("linearizable"),
  /** Two calls of one client, on whatever keys, of which one ended before the other started. */
  SEQUENTIAL("sequentially consistent"),
  /**
   * Two calls on one key between which that key had no call open. A call of unknown outcome stays
   * open for ever.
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
