package io.quorate.bench.systems;

/** How a client of the gateway picks the node for each call. */
public enum GatewayRouting {
  /** Each client keeps to one node, and the clients are dealt to the nodes in turn. */
  ONE,

  ROUND_ROBIN
}
