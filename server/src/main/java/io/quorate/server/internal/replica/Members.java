package io.quorate.server.internal.replica;

import io.quorate.client.internal.members.MemberList;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.List;
import java.util.Optional;

/** What a node does with lists of members. {@link MemberList} has their text. */
public final class Members {
  private Members() {}

  public static Configuration parse(String list) {
    return MemberList.parse(list);
  }

  public static String format(Configuration configuration) {
    return MemberList.format(configuration);
  }

  public static String checkId(String id) {
    return MemberList.checkId(id);
  }

  public static Optional<Member> find(Configuration configuration, String id) {
    return configuration.getMembersList().stream().filter(m -> m.getId().equals(id)).findAny();
  }

  /** Whether the node is in the list, with the data directory that it has now. */
  public static boolean has(List<Member> list, NodeInfo node) {
    return list.stream().anyMatch(member -> member.getIncarnation() == node.getIncarnation());
  }
}
