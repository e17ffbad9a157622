package io.quorate.cli;

import io.quorate.client.UnavailableException;
import io.quorate.client.internal.grpc.NodeProbe;
import io.quorate.client.internal.grpc.NodeProbe.Result;
import io.quorate.client.internal.wire.Address;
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
import java.util.stream.Collectors;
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
      return list.stream().anyMatch(other -> other.getIncarnation() == member.getIncarnation());
    }
  }

  static ClusterView of(NodeProbe nodeProbe, List<Address> endpoints, Duration timeout) {
    Map<Address, CompletableFuture<Result>> asked = new HashMap<>();
    Function<Address, CompletableFuture<Result>> ask =
        address -> asked.computeIfAbsent(address, a -> nodeProbe.describe(a, timeout));
    List<Result> probes = new ArrayList<>(all(endpoints.stream(), ask));
    Configuration configuration = Configuration.getDefaultInstance();
    // An endpoint may know only an old configuration, so ask the members that it names, until none
    // of them knows a newer one.
    for (Configuration next = latestOf(probes);
        !next.equals(configuration);
        next = latestOf(probes)) {
      configuration = next;
      List<Address> unasked =
          membersOf(next).map(ClusterView::addressOf).filter(a -> !asked.containsKey(a)).toList();
      probes.addAll(all(unasked.stream().distinct(), ask));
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
    Stream.concat(configuration.getMembersList().stream(), configuration.getNextList().stream())
        .forEach(member -> members.put(List.of(member.getId(), member.getIncarnation()), member));
    return members.values().stream().sorted(Comparator.comparing(Member::getId));
  }

  private static Address addressOf(Member member) {
    return Address.parse(member.getAddress());
  }

  private static List<Result> all(
      Stream<Address> addresses, Function<Address, CompletableFuture<Result>> ask) {
    return addresses.map(ask).toList().stream().map(CompletableFuture::join).toList();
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
    List<Long> clusters = all.stream().map(Configuration::getCluster).toList();
    return all.stream()
        .max(
            Comparator.comparing((Configuration c) -> c.getEpoch() > 0)
                .thenComparingInt(c -> Collections.frequency(clusters, c.getCluster()))
                .thenComparingLong(Configuration::getEpoch))
        .orElseThrow(
            () ->
                new UnavailableException(
                    probes.stream()
                        .map(probe -> probe.address() + ": " + probe.problem())
                        .collect(Collectors.joining("; ", "no node answered (", ")"))));
  }
}
