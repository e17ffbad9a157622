package io.quorate.client;

/**
 * Which calls a client sends to the helper node, and which it performs itself on a majority of the
 * nodes. The choice affects speed and fairness. Results are the same either way.
 */
public enum Routing {
  /**
   * Updates of an object that other clients update too go to the helper. If the nodes are within
   * about a millisecond of each other, so do reads and the built-in types' other updates.
   */
  AUTO,

  /** Like {@link #AUTO} among nodes that are close together, however far apart they are. */
  HELPER,

  /**
   * No call goes to a helper. Under contention, a client that is nearer to the nodes gets more
   * done.
   */
  DIRECT
}
