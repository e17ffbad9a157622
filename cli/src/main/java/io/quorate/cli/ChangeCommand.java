package io.quorate.cli;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.Client;
import io.quorate.client.internal.ClusterMembers;
import io.quorate.client.internal.members.Amendment;
import io.quorate.client.internal.members.MemberList;
import io.quorate.client.internal.quorum.Address;
import io.quorate.client.internal.quorum.Text;
import io.quorate.client.internal.runtime.Prober;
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
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Has a change of members decided, and shows how the nodes get on with it. */
abstract class ChangeCommand extends ClientCommand {
  private static final Duration LOOK = Duration.ofSeconds(1);

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      description = "How long to wait for the nodes to finish. Default: 1h.")
  Duration wait = Duration.ofHours(1);

  abstract Amendment amendment();

  static Map<String, Address> nodesIn(String list) {
    Map<String, Address> nodes = new TreeMap<>();
    MemberList.parse(list)
        .getMembersList()
        .forEach(m -> nodes.put(m.getId(), Address.parse(m.getAddress())));
    return nodes;
  }

  @Override
  public final Integer call() {
    Amendment amendment = amendment();
    Client.checkTimeout(wait);
    try (Client client = client();
        Prober prober = prober()) {
      Configuration decided = new ClusterMembers(client).decide(amendment).join();
      CompletableFuture<Configuration> over =
          new ClusterMembers(client.withTimeout(wait)).await(decided);
      String shown = "";
      while (!isOverSoon(over)) {
        String progress = progressOf(prober, decided);
        if (!progress.equals(shown)) {
          terminal().err().println(Text.escape(progress));
          shown = progress;
        }
      }
      return finished(over);
    } catch (CompletionException e) {
      if (e.getCause() instanceof Amendment.Conflict conflict) {
        String why = String.valueOf(conflict.getMessage());
        return no(new Json().with("changed", false).with("reason", why), why);
      }
      throw e;
    }
  }

  private int finished(CompletableFuture<Configuration> over) {
    if (over.isCompletedExceptionally()) {
      terminal()
          .complain("the change is decided, and goes on; 'quorate status' shows how far it is");
      return ExitStatus.UNKNOWN;
    }
    Configuration goal = over.join();
    String members = MemberList.format(goal);
    return done(
        new Json().with("changed", true).with("members", members).with("epoch", goal.getEpoch()),
        Text.escape(members));
  }

  private static boolean isOverSoon(CompletableFuture<?> over) {
    return over.handle((done, failure) -> true)
        .completeOnTimeout(false, LOOK.toMillis(), MILLISECONDS)
        .join();
  }

  private static String progressOf(Prober prober, Configuration decided) {
    List<Member> next =
        decided.getNextCount() > 0 ? decided.getNextList() : decided.getMembersList();
    return next.stream()
        .map(
            member ->
                prober
                    .describe(Address.parse(member.getAddress()), LOOK)
                    .thenApply(probe -> member.getId() + " " + progressOf(probe.node(), decided)))
        .toList()
        .stream()
        .map(CompletableFuture::join)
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
