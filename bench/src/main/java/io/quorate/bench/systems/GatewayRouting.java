package io.quorate.bench.systems;

/** Which gateway gets a call. */
public enum GatewayRouting {
  /** Each client keeps to one node, and the clients are dealt to the nodes in turn. */
  ONE,

  ROUND_ROBIN,

  /** Each key goes to a fixed node: the most that forwarding to a home node could gain. */
  HOME
}
