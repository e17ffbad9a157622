package io.quorate.server.internal.membership;

import io.quorate.proto.internal.ReplicaProto.NodeInfo;

/** What a node has to do for its membership. */
public interface MembershipStore {
  /** Makes the node's standing durable, or returns false if the disk does not take it now. */
  boolean save(NodeInfo node);

  /** Draws an incarnation that no node has had. */
  long newIncarnation();

  /** Reports something that only an operator can put right. */
  void warn(String message);

  /** The data directory belongs to another cluster than the node's peers do. */
  void failWrongCluster(String message);
}
