package io.quorate.server.internal.membership;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_JOINING;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_REMOVED;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_STRANGER;

import io.quorate.client.internal.wire.MemberList;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The rules by which one configuration follows another.
 *
 * <p>In a joint epoch each of the next members copies from a majority of the old ones, which by
 * then refuse the epoch before. So it has all that was acknowledged until then, and what is
 * acknowledged later is on a majority of the next members anyway. Once a majority of them has
 * copied, every majority of them has everything, and the old members are needed no more.
 */
final class JointConsensusRules {
  private JointConsensusRules() {}

  /** What the node is in a configuration of its cluster that is not older than its own. */
  static NodeInfo enter(NodeInfo self, Configuration latest) {
    boolean named =
        MemberList.contains(latest.getMembersList(), self)
            || MemberList.contains(latest.getNextList(), self);
    NodeInfo.Standing standing =
        switch (self.getStanding()) {
          case STANDING_STRANGER ->
              named && !hasLostData(self, latest) ? STANDING_JOINING : STANDING_STRANGER;
          case STANDING_SERVING -> named ? STANDING_SERVING : STANDING_REMOVED;
          case STANDING_JOINING, STANDING_CATCHING_UP ->
              named ? STANDING_JOINING : STANDING_REMOVED;
          default -> self.getStanding();
        };
    return ClusterFormation.withStanding(self, standing, latest);
  }

  /**
   * Whether the node has no data although its incarnation is a member. It may have acknowledged
   * writes that it no longer has, so it needs a new incarnation.
   */
  static boolean hasLostData(NodeInfo self, Configuration latest) {
    return self.getStanding() == STANDING_STRANGER
        && MemberList.contains(latest.getMembersList(), self);
  }

  /**
   * Whether a newcomer votes while it copies, beside a majority of the old members. One that
   * replaces its own lost incarnation does not, unless the others are too few without it.
   */
  static boolean votesEarly(NodeInfo self) {
    Configuration joint = self.getConfiguration();
    long continuingMembers =
        joint.getNextList().stream()
            .filter(next -> next.getIncarnation() != self.getIncarnation())
            .filter(next -> wasMember(joint, next))
            .count();
    return MemberList.find(joint, self.getId()).isEmpty()
        || continuingMembers <= joint.getNextCount() / 2;
  }

  /**
   * Whether the joint epoch may end. It waits for newcomers too, which could not vote otherwise.
   *
   * @param nodeOf how a member describes itself, or null if it does not answer
   * @param waitForSilentNewcomers whether to wait even for a newcomer that does not answer
   */
  static boolean canLeaveJoint(
      Configuration joint,
      Function<Member, @Nullable NodeInfo> nodeOf,
      boolean waitForSilentNewcomers) {
    int copied = 0;
    for (Member member : joint.getNextList()) {
      NodeInfo node = nodeOf.apply(member);
      if (node == null) {
        if (waitForSilentNewcomers && !wasMember(joint, member)) {
          return false;
        }
      } else if (node.getCopied() == joint.getEpoch()) {
        copied++;
      } else if (node.getStanding() != STANDING_SERVING) {
        return false;
      }
    }
    return copied > joint.getNextCount() / 2;
  }

  private static boolean wasMember(Configuration joint, Member next) {
    return MemberList.contains(joint.getMembersList(), next.getIncarnation());
  }
}
