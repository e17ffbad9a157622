package io.quorate.server.internal.membership;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_ACCEPTED;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_NEW;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_STRANGER;

import io.quorate.client.internal.quorum.ClusterDiscovery;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.client.internal.wire.Strings;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Forms a new cluster from the nodes of the seed list. Each of them durably accepts exactly one
 * list of incarnations, and none serves until it knows that all have accepted the same one. An
 * incarnation identifies a data directory. So once anything has been written, every member that
 * kept its disk can tell that a node with a new disk is not the one that it knew.
 */
final class ClusterFormation {
  private final MembershipStore store;
  private final Configuration seedList;
  private final Map<Member, Address> others = new LinkedHashMap<>();

  /** How each other node of the list last described itself. */
  private final Map<String, NodeInfo> peerInfo = new LinkedHashMap<>();

  ClusterFormation(String self, Configuration seedList, MembershipStore store) {
    this.store = store;
    this.seedList = seedList;
    seedList.getMembersList().stream()
        .filter(member -> !member.getId().equals(self))
        .forEach(member -> others.put(member, Address.parse(member.getAddress())));
  }

  /** Whether the node has been a member of a cluster that has served. */
  static boolean isEstablished(NodeInfo node) {
    return switch (node.getStanding()) {
      case STANDING_SERVING, STANDING_JOINING, STANDING_CATCHING_UP, STANDING_REMOVED -> true;
      default -> false;
    };
  }

  void observePeers(ClusterDiscovery discovery, NodeInfo self) {
    others.forEach(
        (member, address) -> {
          NodeInfo node = discovery.nodeAt(address);
          if (node != null) {
            observePeer(member, node, self);
          }
        });
    if (hasAccepted(self)) {
      checkForeignCluster(self);
    }
  }

  /** The next step of a node that is not established; the same node if it has to wait. */
  NodeInfo next(NodeInfo self) {
    if (self.getStanding() != STANDING_ACCEPTED) {
      return choose(self);
    }
    return allHaveAccepted(self)
        ? withStanding(self, STANDING_SERVING, self.getConfiguration())
        : self;
  }

  /** Whether a majority of the nodes in the seed list belong to this node's cluster. */
  boolean seedListMatchesCluster(NodeInfo self) {
    return 1 + peers(node -> sameCluster(node, self)).count() > seedList.getMembersCount() / 2;
  }

  /** Whether a configuration has a member with this node's id at this node's address. */
  boolean isClaimedBy(Configuration theirs, NodeInfo self) {
    Optional<String> own = MemberList.find(seedList, self.getId()).map(Member::getAddress);
    return MemberList.find(theirs, self.getId()).map(Member::getAddress).equals(own);
  }

  /**
   * A node that lists only itself may have had peers before it lost its disk. It gives them time to
   * find it before it forms a cluster, unless it is on loopback, where a quick start matters more.
   */
  boolean waitsForOldPeers() {
    return others.isEmpty()
        && !seedList.getMembers(0).getAddress().matches("(127\\.|\\[::1]|localhost:).*");
  }

  boolean hasFormedAlone(NodeInfo self, Configuration claiming) {
    Configuration ours = self.getConfiguration();
    return others.isEmpty() && ours.getEpoch() == 1 && ours.getCluster() != claiming.getCluster();
  }

  /** Records how a peer describes itself. Seed lists have to agree only while a cluster forms. */
  private void observePeer(Member member, NodeInfo node, NodeInfo self) {

    boolean formed =
        isEstablished(self) || isEstablished(node) || node.getStanding() == STANDING_STRANGER;
    if (node.getId().equals(member.getId())
        && (formed
            || MemberList.format(node.getConfiguration()).equals(MemberList.format(seedList)))) {
      peerInfo.put(member.getId(), node);
    } else if (!isEstablished(self)) {
      store.warn(
          "The node at %s is %s of %s, and not %s of %s. Give all nodes the same --cluster."
              .formatted(
                  member.getAddress(),
                  Strings.escape(node.getId()),
                  Strings.escape(MemberList.format(node.getConfiguration())),
                  member.getId(),
                  MemberList.format(seedList)));
    }
  }

  private NodeInfo choose(NodeInfo self) {
    Optional<NodeInfo> acceptedPeer =
        peers(ClusterFormation::hasAccepted)
            .max(Comparator.comparing(ClusterFormation::isEstablished));
    if (acceptedPeer.isPresent()) {
      Configuration theirs = acceptedPeer.get().getConfiguration();
      // If the peer has served and lists this incarnation, then this node did accept once, and its
      // directory has been rolled back. It must not count as the member that it was.
      boolean included =
          !isEstablished(acceptedPeer.get()) && MemberList.contains(theirs.getMembersList(), self);
      return withStanding(self, included ? STANDING_ACCEPTED : STANDING_STRANGER, theirs);
    }
    boolean allNew = peers(node -> node.getStanding() == STANDING_NEW).count() == others.size();
    return allNew
        ? withStanding(self, STANDING_ACCEPTED, firstConfiguration(self))
        : withStanding(self, STANDING_NEW, seedList);
  }

  private boolean allHaveAccepted(NodeInfo self) {
    List<NodeInfo> agreeing = peers(node -> hasAccepted(node) && sameCluster(node, self)).toList();
    List<Member> first = self.getConfiguration().getMembersList();
    return agreeing.stream().filter(node -> MemberList.contains(first, node)).count()
            == first.size() - 1
        || agreeing.stream().anyMatch(ClusterFormation::isEstablished);
  }

  /** The cluster's id follows from its first incarnations, so it is the same wherever computed. */
  private Configuration firstConfiguration(NodeInfo self) {
    Configuration.Builder first = seedList.toBuilder().setEpoch(1);
    long cluster = 0;
    for (Member.Builder member : first.getMembersBuilderList()) {
      member.setIncarnation(peerInfo.getOrDefault(member.getId(), self).getIncarnation());
      cluster = (cluster + member.getIncarnation()) * 0x9E3779B97F4A7C15L;
    }
    return first.setCluster(cluster).build();
  }

  private void checkForeignCluster(NodeInfo self) {
    Configuration ours = self.getConfiguration();
    long foreign =
        peers(node -> node.getStanding() == STANDING_SERVING && !sameCluster(node, self)).count();
    if (foreign > seedList.getMembersCount() / 2) {
      store.failWrongCluster(
          "the data directory belongs to another cluster (%016x) than the other members serve"
              .formatted(ours.getCluster()));
    } else if (self.getStanding() == STANDING_ACCEPTED
        && peerInfo.values().stream().noneMatch(ClusterFormation::isEstablished)
        && peerInfo.values().stream()
            .anyMatch(node -> !MemberList.contains(ours.getMembersList(), node))) {
      store.warn(
          "A member's data directory was replaced while the cluster was forming. If no member has"
              + " ever served, stop them all, empty their directories and start again.");
    }
  }

  private Stream<NodeInfo> peers(Predicate<NodeInfo> condition) {
    return peerInfo.values().stream().filter(condition);
  }

  static NodeInfo withStanding(NodeInfo self, NodeInfo.Standing standing, Configuration in) {
    return self.toBuilder().setStanding(standing).setConfiguration(in).build();
  }

  private static boolean hasAccepted(NodeInfo node) {
    return node.getStanding() == STANDING_ACCEPTED || isEstablished(node);
  }

  private static boolean sameCluster(NodeInfo one, NodeInfo other) {
    return one.getConfiguration().getCluster() == other.getConfiguration().getCluster();
  }
}
