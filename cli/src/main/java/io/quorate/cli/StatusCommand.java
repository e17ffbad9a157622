package io.quorate.cli;

import io.quorate.client.UnavailableException;
import io.quorate.client.internal.Client;
import io.quorate.client.internal.quorum.Address;
import io.quorate.client.internal.quorum.Text;
import io.quorate.client.internal.runtime.Prober;
import io.quorate.client.internal.runtime.Prober.Probe;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.Collections;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;

@Command(
    name = "status",
    description = "Show each member's state. Exits with 3 unless a majority serves.",
    footer = {"%nExample:", "  quorate status --endpoints 127.0.0.1:7401"})
final class StatusCommand extends ClientCommand {
  private static final String SERVING = "serving";

  @Override
  public Integer call() {
    Client.checkTimeout(timeout);
    Map<Address, CompletableFuture<Probe>> asked = new ConcurrentHashMap<>();
    try (Prober prober = prober()) {
      Function<Address, CompletableFuture<Probe>> ask =
          address -> asked.computeIfAbsent(address, a -> prober.describe(a, timeout));
      List<Probe> given = all(Address.parseAll(endpoints), ask);
      Configuration configuration = configurationOf(given);
      List<Address> members =
          configuration.getMembersList().stream().map(m -> Address.parse(m.getAddress())).toList();
      return print(configuration, all(members, ask), given);
    }
  }

  private static List<Probe> all(
      List<Address> addresses, Function<Address, CompletableFuture<Probe>> ask) {
    return addresses.stream().map(ask).toList().stream().map(CompletableFuture::join).toList();
  }

  /** The configuration that most endpoints have, and a formed one before any other. */
  private static Configuration configurationOf(List<Probe> probes) {
    List<Configuration> all =
        probes.stream()
            .map(Probe::node)
            .filter(Objects::nonNull)
            .map(NodeInfo::getConfiguration)
            .toList();
    return all.stream()
        .max(
            Comparator.comparingLong(Configuration::getEpoch)
                .thenComparingInt(c -> Collections.frequency(all, c)))
        .orElseThrow(
            () ->
                new UnavailableException(
                    probes.stream()
                        .map(probe -> probe.address() + ": " + probe.trouble())
                        .collect(Collectors.joining("; ", "no node answered (", ")"))));
  }

  private int print(Configuration configuration, List<Probe> members, List<Probe> given) {
    String cluster = HexFormat.of().toHexDigits(configuration.getCluster());
    int serving = 0;
    for (int i = 0; i < members.size(); i++) {
      Member member = configuration.getMembers(i);
      // From here a member may answer at an endpoint, and not at the address that its peers use.
      Probe probe =
          given.stream()
              .filter(p -> p.node() != null && p.node().getIncarnation() == member.getIncarnation())
              .findAny()
              .orElse(members.get(i));
      String state = stateOf(probe, configuration);
      serving += state.equals(SERVING) ? 1 : 0;
      Json object =
          new Json()
              .with("id", member.getId())
              .with("address", member.getAddress())
              .with("state", state)
              .with("trouble", probe.trouble())
              .with("cluster", cluster)
              .with("epoch", configuration.getEpoch());
      String detail = probe.trouble().isEmpty() ? "" : " (" + probe.trouble() + ")";
      done(
          object,
          Text.escape(
              "%-8s %-21s %s%s".formatted(member.getId(), member.getAddress(), state, detail)));
    }
    boolean majority = serving > members.size() / 2;
    if (!json) {
      terminal()
          .out()
          .printf(
              "cluster %s, epoch %d: %d of %d serving%s%n",
              cluster,
              configuration.getEpoch(),
              serving,
              members.size(),
              majority ? "" : ", no majority");
    }
    return majority ? ExitStatus.DONE : ExitStatus.UNAVAILABLE;
  }

  private static String stateOf(Probe probe, Configuration configuration) {
    NodeInfo node = probe.node();
    if (node == null) {
      return "down";
    }
    return switch (node.getStanding()) {
      case STANDING_SERVING -> node.getConfiguration().equals(configuration) ? SERVING : "foreign";
      case STANDING_STRANGER -> "emptied";
      default -> "forming";
    };
  }
}
