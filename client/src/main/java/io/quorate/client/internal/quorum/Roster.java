package io.quorate.client.internal.quorum;

import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds the cluster from its endpoints. A node is known by its incarnation and never by its
 * address, so one that answers at two addresses has one vote, and one that lost its data has none.
 */
final class Roster {
  /** Votes are counted in the bits of an int. */
  static final int MAX_MEMBERS = 31;

  private static final int MAX_PEERS = 128;

  private final Function<Address, Peer> newPeer;
  private final Map<Address, Peer> peers = new LinkedHashMap<>();
  private @Nullable Configuration configuration;

  Roster(Function<Address, Peer> newPeer) {
    this.newPeer = newPeer;
  }

  void connect(Address address) {
    if (!peers.containsKey(address) && peers.size() < MAX_PEERS) {
      Peer peer = newPeer.apply(address);
      peers.put(address, peer);
      peer.connect();
    }
  }

  /** Null until a majority of some configuration has been heard from. It never changes cluster. */
  @Nullable Configuration configuration() {
    return configuration;
  }

  void learnFrom(Peer peer) {
    NodeInfo node = peer.node();
    if (configuration != null || node == null) {
      return;
    }
    Configuration offered = node.getConfiguration();
    for (Member member : offered.getMembersList()) {
      if (!member.getId().equals(node.getId())) {
        connectIfValid(member.getAddress());
      }
    }
    // One stray node among the endpoints must not decide which cluster this client belongs to.
    if (offered.getMembersCount() <= MAX_MEMBERS && hasMajority(offered)) {
      configuration = offered;
    }
  }

  /** A stream on which the member serves this configuration, if there is one. */
  @Nullable Peer peerOf(Member member, Configuration of) {
    for (Peer peer : peers.values()) {
      NodeInfo node = peer.node();
      if (node != null && node.getIncarnation() == member.getIncarnation() && serves(node, of)) {
        return peer;
      }
    }
    return null;
  }

  boolean hasMajority(Configuration of) {
    long present = of.getMembersList().stream().filter(m -> peerOf(m, of) != null).count();
    return present > of.getMembersCount() / 2;
  }

  /** What is wrong with the given peer, or null if it serves our cluster. */
  @Nullable String troubleOf(Peer peer) {
    NodeInfo node = peer.node();
    if (node == null) {
      return peer.trouble();
    }
    return switch (node.getStanding()) {
      case STANDING_SERVING ->
          configuration == null || serves(node, configuration)
              ? null
              : "belongs to another cluster";
      case STANDING_STRANGER -> "has lost its data, and is no member";
      default -> "is waiting for the other members";
    };
  }

  Collection<Peer> peers() {
    return peers.values();
  }

  private void connectIfValid(String address) {
    try {
      connect(Address.parse(address));
    } catch (IllegalArgumentException ignored) {
      // The member may still be among the endpoints. If not, it counts as down.
    }
  }

  private static boolean serves(NodeInfo node, Configuration configuration) {
    return node.getStanding() == NodeInfo.Standing.STANDING_SERVING
        && node.getConfiguration().equals(configuration);
  }
}
