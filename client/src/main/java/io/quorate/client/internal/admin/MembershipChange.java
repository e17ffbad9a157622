package io.quorate.client.internal.admin;

import static com.google.common.base.Preconditions.checkArgument;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_NEW;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_STRANGER;

import io.quorate.client.UnavailableException;
import io.quorate.client.internal.quorum.ClusterDiscovery;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.client.internal.wire.Strings;
import io.quorate.client.internal.wire.VoterSet;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The change of members that an operator asks for.
 *
 * @param leaving the ids of the members to remove
 * @param joining the addresses of the nodes to add, by id
 */
public record MembershipChange(Set<String> leaving, Map<String, Address> joining) {
  /** The present members do not fit the change, as when one that should leave is no member. */
  public static final class Conflict extends RuntimeException {
    Conflict(String message) {
      super(message, null, false, false);
    }
  }

  /** Whether a list of members already has this change in it. */
  boolean isSatisfiedBy(List<Member> members, ClusterDiscovery discovery) {
    for (var wanted : joining.entrySet()) {
      NodeInfo node = discovery.nodeAt(wanted.getValue());
      if (node == null
          || !node.getId().equals(wanted.getKey())
          || !MemberList.contains(members, node)) {
        return false;
      }
    }
    return members.stream().noneMatch(m -> leaves(m) && !joining.containsKey(m.getId()));
  }

  /**
   * Returns the list of members after the change.
   *
   * @throws UnavailableException for a problem that may pass, such as a node that is still starting
   */
  List<Member> applyTo(Configuration present, ClusterDiscovery discovery) {
    Map<String, Member> members = new TreeMap<>();
    present.getMembersList().forEach(member -> members.put(member.getId(), member));
    for (String id : leaving) {
      if (members.remove(id) == null) {
        throw new Conflict(Strings.quote(id) + " is not a member");
      }
    }
    long serving =
        members.values().stream().map(discovery::nodeOf).filter(MembershipChange::serves).count();
    joining.forEach(
        (id, address) -> {
          Member member = candidate(id, address, nodeAt(address, discovery), present);
          if (members.put(id, member) != null) {
            throw new Conflict(id + " is a member already; replace it if that is meant");
          }
        });
    if (members.isEmpty() || members.size() > VoterSet.MAX_MEMBERS) {
      throw new IllegalArgumentException("a cluster has 1 to " + VoterSet.MAX_MEMBERS + " members");
    }
    if (serving + joining.size() <= members.size() / 2) {
      throw new UnavailableException(
          "refused: only %d of the %d members that would remain answer, which is no majority (%s)"
              .formatted(serving + joining.size(), members.size(), discovery.diagnostics()));
    }
    return List.copyOf(members.values());
  }

  /** Returns the node that is to join from this address, or throws if none answers there. */
  static NodeInfo nodeAt(Address address, ClusterDiscovery discovery) {
    NodeInfo node = discovery.nodeAt(address);
    if (node == null) {
      throw new UnavailableException("no node answers at " + address + "; start it first");
    }
    return node;
  }

  private boolean leaves(Member member) {
    return leaving.contains(member.getId());
  }

  private static boolean serves(@Nullable NodeInfo node) {
    return node != null && VoterSet.votes(node);
  }

  /** Only a node without data may join: old cells could bring back what has been forgotten. */
  private static Member candidate(
      String id, Address address, NodeInfo node, Configuration present) {
    String there = "the node at " + address;
    checkArgument(
        node.getId().equals(id), "%s is %s, not %s", there, Strings.quote(node.getId()), id);
    if (node.getStanding() == STANDING_NEW) {
      throw new UnavailableException(
          there + " has not found this cluster; its --cluster must name a running member");
    }
    boolean sameCluster = node.getConfiguration().getCluster() == present.getCluster();
    checkArgument(sameCluster, "%s belongs to another cluster", there);
    if (node.getStanding() != STANDING_STRANGER) {
      throw new IllegalArgumentException(
          there + " has been a member before; start it with an empty data directory");
    }
    return Member.newBuilder()
        .setId(id)
        .setAddress(address.toString())
        .setIncarnation(node.getIncarnation())
        .build();
  }
}
