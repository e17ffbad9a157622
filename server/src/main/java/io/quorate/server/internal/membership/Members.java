package io.quorate.server.internal.membership;

import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.List;
import java.util.Optional;

/** Look-ups in lists of members. */
public final class Members {
  private Members() {}

  public static Optional<Member> find(Configuration configuration, String id) {
    return configuration.getMembersList().stream().filter(m -> m.getId().equals(id)).findAny();
  }

  /** Whether the node is in the list, with the data directory that it has now. */
  public static boolean contains(List<Member> list, NodeInfo node) {
    return list.stream().anyMatch(member -> member.getIncarnation() == node.getIncarnation());
  }
}
