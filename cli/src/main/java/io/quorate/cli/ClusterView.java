package io.quorate.cli;

import io.quorate.client.UnavailableException;
import io.quorate.client.internal.grpc.NodeProbe;
import io.quorate.client.internal.grpc.NodeProbe.Result;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.client.internal.wire.Strings;
import io.quorate.client.internal.wire.VoterSet;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The members of a cluster and their states, put together by asking each node once. It works
 * without a majority.
 */
record ClusterView(Configuration configuration, List<ClusterView.Row> rows) {
  /** One member, or one that is about to be. */
  record Row(Member member, Result probe, Configuration configuration) {
    String state() {
      NodeInfo node = probe.node();
      if (node == null) {
        return "down";
      }
      boolean ours = node.getConfiguration().getCluster() == configuration.getCluster();
      boolean same = node.getIncarnation() == member.getIncarnation();
      boolean current = node.getConfiguration().getEpoch() >= configuration.getEpoch();
      return switch (node.getStanding()) {
        case STANDING_NEW, STANDING_ACCEPTED -> "forming";
        case STANDING_SERVING ->
            !ours ? "foreign" : !same ? "replaced" : current ? "serving" : "behind";
        case STANDING_JOINING, STANDING_CATCHING_UP -> same ? "joining" : "replaced";
        case STANDING_STRANGER -> "emptied";
        default -> "removed";
      };
    }

    boolean votes() {
      NodeInfo node = probe.node();
      return node != null
          && VoterSet.votes(node)
          && node.getIncarnation() == member.getIncarnation();
    }

    /** Whether it is leaving, joining or staying. */
    String role() {
      boolean before = isIn(configuration.getMembersList());
      boolean after = configuration.getNextCount() == 0 || isIn(configuration.getNextList());
      return !after ? "leaving" : before ? "member" : "joining";
    }

    ReplicaProto.Lag lag() {
      NodeInfo node = probe.node();
      return node == null ? ReplicaProto.Lag.getDefaultInstance() : node.getLag();
    }

    boolean isIn(List<Member> list) {
      return MemberList.contains(list, member.getIncarnation());
    }

    /** Starts the member's line for {@code --json}. */
    JsonLine json() {
      return new JsonLine().with("id", member.getId()).with("address", member.getAddress());
    }

    /** The member's line in a table, with the given text as its last column. */
    String line(String last) {
      return Strings.escape("%-8s %-21s %s".formatted(member.getId(), member.getAddress(), last));
    }
  }

  static ClusterView of(NodeProbe nodeProbe, List<Address> endpoints, Duration timeout) {
    Map<Address, CompletableFuture<Result>> asked = new HashMap<>();
    Function<Address, CompletableFuture<Result>> ask =
        address -> asked.computeIfAbsent(address, a -> nodeProbe.describe(a, timeout));
    List<Result> probes = new ArrayList<>(askAll(endpoints, ask));
    Configuration configuration = Configuration.getDefaultInstance();
    // An endpoint may know only an old configuration, so ask the members that it names, until none
    // of them knows a newer one.
    for (Configuration next = latestOf(probes);
        !next.equals(configuration);
        next = latestOf(probes)) {
      configuration = next;
      List<Address> unasked =
          membersOf(next).map(ClusterView::addressOf).filter(a -> !asked.containsKey(a)).toList();
      probes.addAll(askAll(unasked, ask));
    }
    List<Row> rows = new ArrayList<>();
    for (Member member : membersOf(configuration).toList()) {
      // A member may answer at one of the endpoints although this machine cannot reach the address
      // that its peers use.
      Result probe =
          probes.stream()
              .filter(p -> p.node() != null && p.node().getIncarnation() == member.getIncarnation())
              .findFirst()
              .orElseGet(() -> ask.apply(addressOf(member)).join());
      rows.add(new Row(member, probe, configuration));
    }
    return new ClusterView(configuration, rows);
  }

  String cluster() {
    return HexFormat.of().toHexDigits(configuration.getCluster());
  }

  boolean hasMajority() {
    return hasMajorityOf(configuration.getMembersList())
        && (configuration.getNextCount() == 0 || hasMajorityOf(configuration.getNextList()));
  }

  private boolean hasMajorityOf(List<Member> list) {
    return rows.stream().filter(row -> row.votes() && row.isIn(list)).count() > list.size() / 2;
  }

  /** The present and the next members. One whose address is changing is listed with the new one. */
  private static Stream<Member> membersOf(Configuration configuration) {
    Map<List<Object>, Member> members = new LinkedHashMap<>();
    MemberList.presentAndNext(configuration)
        .forEach(member -> members.put(List.of(member.getId(), member.getIncarnation()), member));
    return members.values().stream().sorted(Comparator.comparing(Member::getId));
  }

  static Address addressOf(Member member) {
    return Address.parse(member.getAddress());
  }

  /** Asks all at once, and then waits for the answers. */
  static List<Result> askAll(
      List<Address> addresses, Function<Address, CompletableFuture<Result>> ask) {
    return addresses.stream().map(ask).toList().stream().map(CompletableFuture::join).toList();
  }

  /**
   * The latest configuration of the cluster that most of the nodes belong to. A cluster that has
   * formed is preferred to one that is still forming.
   */
  private static Configuration latestOf(List<Result> probes) {
    List<Configuration> all =
        probes.stream()
            .map(Result::node)
            .filter(Objects::nonNull)
            .map(NodeInfo::getConfiguration)
            .toList();
    if (all.isEmpty()) {
      List<String> problems = probes.stream().map(p -> p.address() + ": " + p.problem()).toList();
      throw new UnavailableException("no node answered (" + String.join("; ", problems) + ")");
    }
    List<Long> clusters = all.stream().map(Configuration::getCluster).toList();
    return Collections.max(
        all,
        Comparator.comparing((Configuration c) -> c.getEpoch() > 0)
            .thenComparingInt(c -> Collections.frequency(clusters, c.getCluster()))
            .thenComparingLong(Configuration::getEpoch));
  }
}
