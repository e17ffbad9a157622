package io.quorate.client.internal;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.hints.Watchers;
import io.quorate.client.internal.hints.Watches;
import io.quorate.client.internal.quorum.Replicas;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Quorum;
import io.quorate.construction.internal.pipelined.Participant;
import org.jspecify.annotations.Nullable;

/** The back end of a client of Quorate's own nodes. */
final class OwnNodes implements Backend {
  private final Loop loop;
  private final Replicas replicas;
  private @Nullable Watchers watchers;

  OwnNodes(Loop loop, Replicas replicas) {
    this.loop = loop;
    this.replicas = replicas;
  }

  @Override
  public Quorum quorum() {
    return replicas;
  }

  @Override
  public Watches serve(Participant participant) {
    watchers = new Watchers(loop, replicas, participant);
    return watchers;
  }

  @Override
  public Replicas replicasFor(String what) {
    return replicas;
  }

  @Override
  public String timeoutCause() {
    String troubles = replicas.troubles();
    return (replicas.seemsReachable() ? "the deadline passed" : "no majority of nodes answered")
        + (troubles.isEmpty() ? "" : " (" + troubles + ")");
  }

  @Override
  public void close() {
    requireNonNull(watchers).close();
    replicas.close();
  }
}
