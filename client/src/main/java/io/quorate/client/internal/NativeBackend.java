package io.quorate.client.internal;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.call.Backend;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.watch.NativeWatchService;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.pipelined.Participant;
import org.jspecify.annotations.Nullable;

/** The back end of a client of Quorate's own nodes. */
final class NativeBackend implements Backend {
  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private @Nullable NativeWatchService watchService;

  NativeBackend(EventLoop loop, ReplicaSetClient replicas) {
    this.loop = loop;
    this.replicas = replicas;
  }

  @Override
  public QuorumClient quorum() {
    return replicas;
  }

  @Override
  public WatchService openWatches(Participant participant) {
    watchService = new NativeWatchService(loop, replicas, participant);
    return watchService;
  }

  @Override
  public ReplicaSetClient requireNativeNodes(String what) {
    return replicas;
  }

  @Override
  public String timeoutCause() {
    String troubles = replicas.diagnostics();
    return (replicas.seemsReachable() ? "the deadline passed" : "no majority of nodes answered")
        + (troubles.isEmpty() ? "" : " (" + troubles + ")");
  }

  @Override
  public void close() {
    requireNonNull(watchService).close();
    replicas.close();
  }
}
