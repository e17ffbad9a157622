package io.quorate.client.internal.quorum;

import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.VoterSet;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the cluster from its endpoints, and follows it from epoch to epoch. A node is known by its
 * incarnation and never by its address, so one that answers at two addresses has one vote, and one
 * that lost its data has none.
 */
public final class ClusterDiscovery {
  private static final int MAX_CONNECTIONS = 128;

  private final Function<Address, NodeConnection> newConnection;
  private final Map<Address, NodeConnection> connections = new LinkedHashMap<>();
  private final Set<Address> endpoints = new HashSet<>();
  private @Nullable Configuration configuration;

  ClusterDiscovery(Function<Address, NodeConnection> newConnection) {
    this.newConnection = newConnection;
  }

  /** Null until a majority of some configuration has been heard from. It never changes cluster. */
  public @Nullable Configuration configuration() {
    return configuration;
  }

  /** How the node at this address describes itself, if it answers. */
  public @Nullable NodeInfo nodeAt(Address address) {
    return connectionsAt(address).stream()
        .map(NodeConnection::node)
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  /** How this member of our cluster describes itself, if it answers at any address. */
  public @Nullable NodeInfo nodeOf(Member member) {
    NodeConnection connection = find(member.getIncarnation(), node -> true);
    return connection == null ? null : connection.node();
  }

  /** Says what is known to be wrong with the nodes; empty if nothing is. */
  public String diagnostics() {
    List<String> problems = new ArrayList<>();
    for (NodeConnection connection : connections.values()) {
      String problem = problemOf(connection);
      if (problem != null) {
        String ip = connection.address().ip();
        problems.add(connection.address() + (ip == null ? "" : " at " + ip) + ": " + problem);
      }
    }
    if (configuration == null
        && connections.values().stream()
            .anyMatch(
                connection ->
                    connection.node() == null
                        && !endpoints.contains(connection.address().withIp(null)))) {
      problems.add("if the members have other addresses from here, give them all as endpoints");
    }
    return String.join("; ", problems);
  }

  /**
   * Sends a configuration to the connected nodes that are behind. Only a member has the right to.
   */
  public void pushConfiguration(Configuration latest, Predicate<NodeInfo> behind) {
    for (NodeConnection connection : connections.values()) {
      NodeInfo node = connection.node();
      if (node != null && behind.test(node)) {
        connection.pushConfiguration(latest);
      }
    }
  }

  void addEndpoint(Address address) {
    endpoints.add(address);
    connect(address);
  }

  /**
   * A name with several IP addresses may stand for several nodes, or for one that listens on only
   * some of them. So each gets a connection of its own, until every member has been found.
   */
  void onResolved(NodeConnection connection, String ip, List<String> others) {
    Address name = connection.address().withIp(null);
    for (NodeConnection sibling : connectionsAt(name)) {
      String pinned = sibling.address().ip();
      if (pinned != null
          && sibling.node() == null
          && !pinned.equals(ip)
          && !others.contains(pinned)) {
        remove(sibling);
      }
    }
    if (!reachesAllMembers()) {
      others.forEach(other -> connect(name.withIp(other)));
    }
  }

  /**
   * Stops trying the extra IP addresses at which no node answers, once all members have been found.
   */
  void dropUnneededConnections() {
    if (reachesAllMembers()) {
      for (NodeConnection connection : List.copyOf(connections.values())) {
        if (connection.address().ip() != null && connection.node() == null) {
          remove(connection);
        }
      }
    }
  }

  void learnFrom(NodeConnection connection) {
    NodeInfo node = connection.node();
    if (node == null || !VoterSet.isValid(node.getConfiguration())) {
      return;
    }
    Configuration offered = node.getConfiguration();
    if (configuration != null) {
      learn(offered);
      return;
    }
    for (Member member : offered.getMembersList()) {
      if (!member.getId().equals(node.getId())) {
        addressOf(member).ifPresent(this::connect);
      }
    }
    // One stray node among the endpoints must not decide which cluster this client belongs to.
    if (hasMajority(offered)) {
      learn(offered);
      List.copyOf(connections.values()).forEach(this::learnFrom);
    }
  }

  /**
   * Adopts a configuration of a later epoch. Nodes show only decided ones, so the latest is right.
   */
  void learn(Configuration offered) {
    if (configuration != null
        && (offered.getCluster() != configuration.getCluster()
            || offered.getEpoch() <= configuration.getEpoch())) {
      return;
    }
    configuration = offered;
    Set<Address> members = new LinkedHashSet<>();
    Stream.concat(offered.getMembersList().stream(), offered.getNextList().stream())
        .forEach(member -> addressOf(member).ifPresent(members::add));
    for (NodeConnection connection : List.copyOf(connections.values())) {
      Address name = connection.address().withIp(null);
      if (!members.contains(name) && !endpoints.contains(name)) {
        remove(connection);
      }
    }
    members.forEach(this::connect);
  }

  /** A connection on which the member votes in our epoch. The present one is preferred. */
  @Nullable NodeConnection connectionOf(long incarnation, @Nullable NodeConnection present) {
    Predicate<NodeInfo> votes =
        node -> VoterSet.votes(node) && Objects.equals(node.getConfiguration(), configuration);
    return present != null && shows(present, incarnation, votes)
        ? present
        : find(incarnation, votes);
  }

  /** Why the nodes do not accept this client, if all that answer agree on that; else null. */
  @Nullable String refusal() {
    List<NodeConnection> refusing =
        connections.values().stream().filter(NodeConnection::hasRefused).toList();
    boolean agreed =
        !refusing.isEmpty()
            && connections.values().stream()
                .allMatch(connection -> connection.node() == null && connection.hasFailed());
    return agreed || 2 * refusing.size() > connections.size() ? refusing.get(0).problem() : null;
  }

  void close() {
    connections.values().forEach(NodeConnection::close);
  }

  private void connect(Address address) {
    if (!connections.containsKey(address) && connections.size() < MAX_CONNECTIONS) {
      NodeConnection connection = newConnection.apply(address);
      connections.put(address, connection);
      connection.connect();
    }
  }

  private void remove(NodeConnection connection) {
    connections.remove(connection.address());
    connection.close();
  }

  private List<NodeConnection> connectionsAt(Address name) {
    return connections.values().stream()
        .filter(connection -> connection.address().withIp(null).equals(name))
        .toList();
  }

  private boolean reachesAllMembers() {
    return configuration != null
        && Stream.concat(
                configuration.getMembersList().stream(), configuration.getNextList().stream())
            .allMatch(member -> nodeOf(member) != null);
  }

  private boolean hasMajority(Configuration of) {
    Predicate<NodeInfo> votes =
        node -> VoterSet.votes(node) && node.getConfiguration().getCluster() == of.getCluster();
    long present =
        of.getMembersList().stream().filter(m -> find(m.getIncarnation(), votes) != null).count();
    return present > of.getMembersCount() / 2;
  }

  private @Nullable NodeConnection find(long incarnation, Predicate<NodeInfo> wanted) {
    for (NodeConnection connection : connections.values()) {
      if (shows(connection, incarnation, wanted)) {
        return connection;
      }
    }
    return null;
  }

  private @Nullable String problemOf(NodeConnection connection) {
    NodeInfo node = connection.node();
    if (node == null) {
      return connection.problem();
    }
    return switch (node.getStanding()) {
      case STANDING_SERVING, STANDING_CATCHING_UP -> problemOf(node.getConfiguration());
      case STANDING_STRANGER -> "has no data, and is no member";
      case STANDING_JOINING -> "is copying the data of the others";
      case STANDING_REMOVED -> "is no member any more";
      default -> "is waiting for the other members";
    };
  }

  private @Nullable String problemOf(Configuration theirs) {
    if (configuration == null || configuration.equals(theirs)) {
      return null;
    }
    return theirs.getCluster() == configuration.getCluster()
        ? "has not learnt of a change of members"
        : "belongs to another cluster than this client first reached; if ours was restored from a"
            + " backup, connect anew";
  }

  private static boolean shows(
      NodeConnection connection, long incarnation, Predicate<NodeInfo> wanted) {
    NodeInfo node = connection.node();
    return node != null && node.getIncarnation() == incarnation && wanted.test(node);
  }

  /** A member whose address we cannot read may be among the endpoints. If not, it is down. */
  private static Optional<Address> addressOf(Member member) {
    try {
      return Optional.of(Address.parse(member.getAddress()));
    } catch (IllegalArgumentException unreadable) {
      return Optional.empty();
    }
  }
}
