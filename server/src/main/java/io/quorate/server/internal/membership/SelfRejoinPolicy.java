package io.quorate.server.internal.membership;

import io.quorate.client.internal.quorum.ClusterDiscovery;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.List;
import java.util.Optional;

/**
 * Decides when a node proposes a change of members by itself: after it has lost its disk, moved to
 * another address, or missed its chance to copy. It only ever replaces its own entry.
 */
record SelfRejoinPolicy(
    Configuration seedList,
    ClusterDiscovery discovery,
    ClusterFormation formation,
    MembershipStore store) {

  /** The list of members that a node in a stable epoch wants to propose, if any. */
  Optional<List<Member>> wantedMembers(NodeInfo self) {
    Configuration present = self.getConfiguration();
    Member own =
        MemberList.find(seedList, self.getId()).orElseThrow().toBuilder()
            .setIncarnation(self.getIncarnation())
            .build();
    List<Member> members = present.getMembersList();
    return MemberList.find(present, self.getId())
        .filter(recorded -> shouldReplace(self, recorded, own))
        .map(recorded -> members.stream().map(m -> m.equals(recorded) ? own : m).toList());
  }

  private boolean shouldReplace(NodeInfo self, Member recorded, Member own) {
    return switch (self.getStanding()) {
      case STANDING_STRANGER -> isVacant(recorded);
      // It missed the joint epoch in which it was to copy, and needs another.
      case STANDING_JOINING -> true;
      case STANDING_SERVING -> !recorded.equals(own) && formation.seedListMatchesCluster(self);
      default -> false;
    };
  }

  /** A second node under one id is a mistake, and must not drive out the first. */
  private boolean isVacant(Member recorded) {
    boolean vacant = discovery.nodeOf(recorded) == null;
    if (!vacant) {
      store.warn(
          "Another node with the id %s is a member, at %s. Stop it, or run 'quorate member replace'."
              .formatted(recorded.getId(), recorded.getAddress()));
    }
    return vacant;
  }
}
