package io.quorate.client.internal;

import io.quorate.client.Routing;
import io.quorate.client.internal.call.Backend;
import io.quorate.client.internal.call.ClientRuntime;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.watch.NativeWatchService;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.client.internal.wire.Address;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.help.HelperLink;
import io.quorate.construction.internal.pipelined.Participant;
import java.util.List;
import java.util.function.BiFunction;

/** The backend of a client of Quorate's own nodes. It connects in the background. */
final class NativeBackend implements Backend {
  private final ReplicaSetClient replicas;
  private final Participant participant;
  private final NativeWatchService watches;

  NativeBackend(
      ClientRuntime runtime,
      List<Address> endpoints,
      Routing routing,
      BiFunction<QuorumClient, HelperLink, Participant> newParticipant) {
    this.replicas = new ReplicaSetClient(runtime.loop(), runtime.transport());
    HelperLink helpers =
        switch (routing) {
          case AUTO -> replicas.helpers();
          case HELPER -> replicas.helpers().preferringHelpers();
          case DIRECT -> HelperLink.NONE;
        };
    this.participant = newParticipant.apply(replicas, helpers);
    this.watches = new NativeWatchService(runtime.loop(), replicas, participant);
    runtime.loop().execute(() -> replicas.connect(endpoints));
  }

  @Override
  public QuorumClient quorum() {
    return replicas;
  }

  @Override
  public Participant participant() {
    return participant;
  }

  @Override
  public WatchService watches() {
    return watches;
  }

  @Override
  public ReplicaSetClient requireNativeNodes(String what) {
    return replicas;
  }

  @Override
  public String timeoutCause() {
    String problems = replicas.diagnostics();
    return (replicas.seemsReachable() ? "the deadline passed" : "no majority of nodes answered")
        + (problems.isEmpty() ? "" : " (" + problems + ")");
  }

  @Override
  public void close() {
    watches.close();
    replicas.close();
  }
}
