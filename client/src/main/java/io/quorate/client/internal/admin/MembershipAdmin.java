package io.quorate.client.internal.admin;

import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import java.util.concurrent.CompletableFuture;

/** An operator's calls on the list of members. */
public final class MembershipAdmin {
  private static final String ABOUT = "the members";

  private final CallExecutor caller;
  private final ClientContext context;

  public MembershipAdmin(QuorateClient client) {
    this.caller = client.caller;
    this.context = client.context;
  }

  /** See {@link ReconfigurationCall#decide}. */
  public CompletableFuture<Configuration> decide(MembershipChange amendment) {
    return caller.async(
        new CallRequest<>(
            ABOUT,
            0,
            call ->
                ReconfigurationCall.decide(
                    context.loop(), context.replicas(), context.participant(), amendment, call)));
  }

  /** See {@link ReconfigurationCall#await}. */
  public CompletableFuture<Configuration> await(Configuration decided) {
    return caller.async(
        new CallRequest<>(
            ABOUT,
            0,
            call -> ReconfigurationCall.await(context.loop(), context.replicas(), decided, call)));
  }
}
