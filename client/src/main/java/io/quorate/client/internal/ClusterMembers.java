package io.quorate.client.internal;

import io.quorate.client.internal.members.Amendment;
import io.quorate.client.internal.members.Change;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import java.util.concurrent.CompletableFuture;

/** An operator's calls on the list of members. */
public final class ClusterMembers {
  private static final String ABOUT = "the members";

  private final Caller caller;
  private final Protocols protocols;

  public ClusterMembers(Client client) {
    this.caller = client.caller;
    this.protocols = client.protocols;
  }

  /** See {@link Change#decide}. */
  public CompletableFuture<Configuration> decide(Amendment amendment) {
    return caller.async(
        new Request<>(
            ABOUT,
            0,
            call ->
                Change.decide(
                    protocols.loop(),
                    protocols.replicas(),
                    protocols.participant(),
                    amendment,
                    call)));
  }

  /** See {@link Change#await}. */
  public CompletableFuture<Configuration> await(Configuration decided) {
    return caller.async(
        new Request<>(
            ABOUT, 0, call -> Change.await(protocols.loop(), protocols.replicas(), decided, call)));
  }
}
