package io.quorate.cli;

import io.quorate.client.internal.admin.MembershipChange;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Groups the commands that list and change the cluster's members. */
@Command(
    name = "member",
    description = {
      "List or change the cluster's members, while it serves.",
      "The nodes finish a change by themselves once it is decided."
    },
    footer = {
      "%nExamples:",
      "  quorate member list",
      "  quorate member add n4=db4:7401 n5=db5:7401"
    },
    subcommands = {
      MemberCommand.Show.class,
      MemberCommand.Add.class,
      MemberCommand.Remove.class,
      MemberCommand.Replace.class
    })
final class MemberCommand {
  @Command(
      name = "list",
      description = "Print each member's id, address and role: member, joining or leaving.",
      footer = {"%nExample:", "  quorate member list --json"})
  static final class Show extends ClientCommand {
    @Override
    public Integer call() {
      ClusterView view = clusterView();
      for (ClusterView.Row row : view.rows()) {
        JsonLine object = row.json().with("role", row.role());
        printResult(object.with("epoch", view.configuration().getEpoch()), row.line(row.role()));
      }
      if (!view.hasMajority()) {
        terminal().printError("no majority answers, so this list may be out of date");
        return ExitStatus.UNAVAILABLE;
      }
      return ExitStatus.DONE;
    }
  }

  @Command(
      name = "add",
      description =
          "Add nodes. Start each first, with an empty directory and a --cluster that names it and"
              + " the members.",
      footer = {"%nExample:", "  quorate member add n4=db4:7401 n5=db5:7401"})
  static final class Add extends MemberChangeCommand {
    @Parameters(arity = "1..*", paramLabel = "ID=HOST:PORT", description = "The nodes to add.")
    List<String> nodes;

    @Override
    MembershipChange change() {
      return new MembershipChange(Set.of(), nodesIn(String.join(",", nodes)));
    }
  }

  @Command(
      name = "remove",
      description = "Remove members, running or not. Stop them afterwards, and delete their data.",
      footer = {"%nExample:", "  quorate member remove n4 n5"})
  static final class Remove extends MemberChangeCommand {
    @Parameters(arity = "1..*", paramLabel = "ID", description = "The members to remove.")
    List<String> ids;

    @Override
    MembershipChange change() {
      return new MembershipChange(new TreeSet<>(ids), Map.of());
    }
  }

  @Command(
      name = "replace",
      description = "Remove a member and add a node, in one change. They may have the same id.",
      footer = {"%nExample:", "  quorate member replace n3 n4=db4:7401"})
  static final class Replace extends MemberChangeCommand {
    @Parameters(index = "0", paramLabel = "ID", description = "The member to remove.")
    String id;

    @Parameters(index = "1", paramLabel = "ID=HOST:PORT", description = "The node to add.")
    String node;

    @Override
    MembershipChange change() {
      return new MembershipChange(Set.of(id), nodesIn(node));
    }
  }
}
