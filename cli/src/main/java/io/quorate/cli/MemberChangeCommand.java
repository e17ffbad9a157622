package io.quorate.cli;

import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.admin.MembershipChange;
import io.quorate.client.internal.grpc.NodeProbe;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.client.internal.wire.Strings;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The base of the commands that change the cluster's members. It has the cluster decide the change,
 * and then prints the nodes' progress until they have carried it out.
 */
abstract class MemberChangeCommand extends ClientCommand {
  private static final Duration POLL_INTERVAL = Duration.ofSeconds(1);

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      description = "How long to wait for the nodes to finish. Default: 1h.")
  Duration wait = Duration.ofHours(1);

  abstract MembershipChange change();

  static Map<String, Address> nodesIn(String list) {
    Map<String, Address> nodes = new TreeMap<>();
    for (Member member : MemberList.parse(list).getMembersList()) {
      nodes.put(member.getId(), Address.parse(member.getAddress()));
    }
    return nodes;
  }

  @Override
  public final Integer call() {
    MembershipChange change = change();
    QuorateClient.checkTimeout(wait);
    try (QuorateClient client = client();
        NodeProbe nodeProbe = new NodeProbe(credentials())) {
      Configuration decided = client.membership().decide(change).join();
      CompletableFuture<Configuration> completion =
          client.withTimeout(wait).membership().await(decided);
      String shown = "";
      while (!TimeLimit.await(completion, POLL_INTERVAL.toMillis())) {
        String progress = progressOf(nodeProbe, decided);
        if (!progress.equals(shown)) {
          terminal().err().println(Strings.escape(progress));
          shown = progress;
        }
      }
      return printOutcome(completion);
    } catch (CompletionException e) {
      if (e.getCause() instanceof MembershipChange.Conflict conflict) {
        String why = String.valueOf(conflict.getMessage());
        return printNegative(new JsonLine().with("changed", false).with("reason", why), why);
      }
      throw e;
    }
  }

  private int printOutcome(CompletableFuture<Configuration> completion) {
    if (completion.isCompletedExceptionally()) {
      terminal()
          .printError("the change is decided, and goes on; 'quorate status' shows how far it is");
      return ExitStatus.UNKNOWN;
    }
    Configuration goal = completion.join();
    String members = MemberList.format(goal);
    JsonLine object = new JsonLine().with("changed", true).with("members", members);
    return printResult(object.with("epoch", goal.getEpoch()), Strings.escape(members));
  }

  private static String progressOf(NodeProbe nodeProbe, Configuration decided) {
    List<Member> next =
        decided.getNextCount() > 0 ? decided.getNextList() : decided.getMembersList();
    List<Address> addresses = next.stream().map(ClusterView::addressOf).toList();
    List<NodeProbe.Result> probes =
        ClusterView.askAll(addresses, address -> nodeProbe.describe(address, POLL_INTERVAL));
    return IntStream.range(0, next.size())
        .mapToObj(i -> next.get(i).getId() + " " + progressOf(probes.get(i).node(), decided))
        .collect(Collectors.joining("; "));
  }

  private static String progressOf(@Nullable NodeInfo node, Configuration decided) {
    if (node == null) {
      return "does not answer";
    }
    return node.getCopied() >= decided.getEpoch()
        ? "is ready"
        : "has fetched %d cells, and found %d more"
            .formatted(node.getLag().getFetched(), node.getLag().getCells());
  }
}
