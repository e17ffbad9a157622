package io.quorate.server.internal.replica;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_ACCEPTED;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_NEW;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_STRANGER;

import io.quorate.client.internal.quorum.Address;
import io.quorate.client.internal.quorum.Network;
import io.quorate.client.internal.quorum.Peer;
import io.quorate.client.internal.quorum.Text;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Forms a cluster. Each first member durably accepts exactly one list of incarnations, and none
 * serves until it knows that all have accepted the same one. So once anything has been written,
 * every member that kept its disk can tell that a node with a new disk is not the one it knew.
 */
public final class Formation {
  /** What the node has to do for it. */
  public interface Host {
    /** Makes the node's standing durable before it returns. */
    void save(NodeInfo node);

    void announce(NodeInfo node);

    /** Reports something that only an operator can put right. */
    void warn(String message);

    /** The data directory belongs to another cluster than the node's peers do. */
    void misplaced(String message);
  }

  private final Host host;
  private final String listed;
  private final Map<String, Peer> peers = new LinkedHashMap<>();

  /** How each other member last described itself, on any stream. */
  private final Map<String, NodeInfo> heard = new LinkedHashMap<>();

  private NodeInfo self;

  public Formation(Loop loop, Network network, NodeInfo self, Host host) {
    this.host = host;
    this.self = self;
    this.listed = Members.format(self.getConfiguration());
    for (Member member : self.getConfiguration().getMembersList()) {
      if (!member.getId().equals(self.getId())) {
        Address address = Address.parse(member.getAddress());
        peers.put(member.getId(), new Peer(loop, network, address, p -> hear(member.getId(), p)));
      }
    }
  }

  public void start() {
    peers.values().forEach(Peer::connect);
    advance();
  }

  public void close() {
    peers.values().forEach(Peer::close);
  }

  private void hear(String id, Peer peer) {
    NodeInfo node = peer.node();
    if (node == null) {
      return;
    }
    String theirs = Members.format(node.getConfiguration());
    if (node.getId().equals(id) && theirs.equals(listed)) {
      heard.put(id, node);
      advance();
    } else {
      host.warn(
          "The node at %s is %s of %s, and not %s of %s. Give all nodes the same --cluster."
              .formatted(
                  peer.address(), Text.escape(node.getId()), Text.escape(theirs), id, listed));
    }
  }

  private void advance() {
    for (NodeInfo next = next(); !next.equals(self); next = next()) {
      // A stranger stays new on disk, as it has accepted nothing.
      if (hasAccepted(next)) {
        host.save(next);
      }
      self = next;
      host.announce(next);
    }
    if (hasAccepted(self)) {
      checkForRivals();
    }
  }

  private NodeInfo next() {
    return switch (self.getStanding()) {
      case STANDING_SERVING -> self;
      case STANDING_ACCEPTED -> allHaveAccepted() ? become(STANDING_SERVING, ours()) : self;
      default -> choose();
    };
  }

  private NodeInfo choose() {
    Optional<NodeInfo> guide =
        heard.values().stream()
            .filter(Formation::hasAccepted)
            .max(Comparator.comparing(NodeInfo::getStanding));
    if (guide.isPresent()) {
      Configuration theirs = guide.get().getConfiguration();
      // If it serves, this incarnation did accept once, and its directory has been rolled back.
      boolean welcome = guide.get().getStanding() == STANDING_ACCEPTED && names(theirs, self);
      return become(welcome ? STANDING_ACCEPTED : STANDING_STRANGER, theirs);
    }
    boolean allNew =
        heard.size() == peers.size()
            && heard.values().stream().allMatch(node -> node.getStanding() == STANDING_NEW);
    return allNew
        ? become(STANDING_ACCEPTED, firstConfiguration())
        : become(STANDING_NEW, Members.parse(listed));
  }

  private boolean allHaveAccepted() {
    List<NodeInfo> agreeing =
        heard.values().stream()
            .filter(node -> hasAccepted(node) && node.getConfiguration().equals(ours()))
            .toList();
    return agreeing.size() == peers.size()
        || agreeing.stream().anyMatch(node -> node.getStanding() == STANDING_SERVING);
  }

  /** The cluster's id follows from its first incarnations, so it is the same wherever computed. */
  private Configuration firstConfiguration() {
    Configuration.Builder first = Members.parse(listed).toBuilder().setEpoch(1);
    long cluster = 0;
    for (Member.Builder member : first.getMembersBuilderList()) {
      member.setIncarnation(heard.getOrDefault(member.getId(), self).getIncarnation());
      cluster = (cluster + member.getIncarnation()) * 0x9E3779B97F4A7C15L;
    }
    return first.setCluster(cluster).build();
  }

  private void checkForRivals() {
    long foreign =
        heard.values().stream()
            .filter(node -> node.getStanding() == STANDING_SERVING)
            .filter(node -> node.getConfiguration().getCluster() != ours().getCluster())
            .count();
    if (foreign > ours().getMembersCount() / 2) {
      host.misplaced(
          "the data directory belongs to another cluster (%016x) than the other members serve"
              .formatted(ours().getCluster()));
    } else if (self.getStanding() == STANDING_ACCEPTED
        && heard.values().stream().anyMatch(node -> !names(ours(), node))) {
      host.warn(
          "A member's data directory was replaced while the cluster was forming. If no member has"
              + " ever served, stop them all, empty their directories and start again.");
    }
  }

  private Configuration ours() {
    return self.getConfiguration();
  }

  private NodeInfo become(NodeInfo.Standing standing, Configuration configuration) {
    return self.toBuilder().setStanding(standing).setConfiguration(configuration).build();
  }

  private static boolean hasAccepted(NodeInfo node) {
    return node.getStanding() == STANDING_ACCEPTED || node.getStanding() == STANDING_SERVING;
  }

  private static boolean names(Configuration configuration, NodeInfo node) {
    return Members.find(configuration, node.getId())
        .filter(member -> member.getIncarnation() == node.getIncarnation())
        .isPresent();
  }
}
