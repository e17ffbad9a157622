package io.quorate.cli;

import io.quorate.proto.internal.ReplicaProto;
import picocli.CommandLine.Command;

/** Prints each member's state, and whether a majority serves. */
@Command(
    name = "status",
    description = {
      "Show each member's health and lag. Exits with 3 unless a majority serves.",
      "The lag is the number of cells that a member has found it lacks."
    },
    footer = {"%nExample:", "  quorate status --endpoints 127.0.0.1:7401"})
final class StatusCommand extends ClientCommand {
  @Override
  public Integer call() {
    ClusterView view = clusterView();
    view.rows().forEach(row -> print(view, row));
    if (!json) {
      terminal().out().println(summaryOf(view));
    }
    return view.hasMajority() ? ExitStatus.DONE : ExitStatus.UNAVAILABLE;
  }

  private static String summaryOf(ClusterView view) {
    long serving = view.rows().stream().filter(row -> row.state().equals("serving")).count();
    long epoch = view.configuration().getEpoch();
    return "cluster %s, epoch %d: %d of %d serving"
            .formatted(view.cluster(), epoch, serving, view.rows().size())
        + (view.configuration().getNextCount() > 0 ? ", members are changing" : "")
        + (view.hasMajority() ? "" : ", no majority");
  }

  private void print(ClusterView view, ClusterView.Row row) {

    ReplicaProto.Lag lag = row.lag();
    JsonLine object =
        row.json()
            .with("state", row.state())
            .with("trouble", row.probe().problem())
            .with("cluster", view.cluster())
            .with("epoch", view.configuration().getEpoch());
    String detail = row.probe().problem().isEmpty() ? "" : "(" + row.probe().problem() + ")";
    if (row.votes() || row.state().equals("joining")) {
      object = object.with("lag", lag.getCells()).with("comparing", lag.getComparing());
      detail = "lag " + lag.getCells() + (lag.getComparing() ? ", still comparing" : "");
    }
    printResult(object, row.line((row.state() + " " + detail).strip()));
  }
}
