package io.quorate.server.internal.membership;

import io.quorate.proto.internal.ReplicaProto.NodeInfo;

/**
 * All that {@link Membership} needs from the outside: a durable identity, and the operator's log.
 */
public interface MembershipStore {
  /** Makes the node's standing durable, or returns false if the disk does not take it now. */
  boolean save(NodeInfo node);

  /** Draws an incarnation that no node has had. */
  long newIncarnation();

  /** Reports something that only an operator can put right. */
  void warn(String message);

  /** Stops the node, because its data directory belongs to another cluster than its peers do. */
  void failWrongCluster(String message);
}
