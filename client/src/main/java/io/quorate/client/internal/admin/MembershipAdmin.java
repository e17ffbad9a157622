package io.quorate.client.internal.admin;

import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import java.util.concurrent.CompletableFuture;

/** An operator's calls on the list of members. */
public final class MembershipAdmin {
  private static final String ABOUT = "the members";

  private final CallExecutor executor;
  private final ClientContext context;

  public MembershipAdmin(CallExecutor executor, ClientContext context) {
    this.executor = executor;
    this.context = context;
  }

  /** See {@link ReconfigurationCall#decide}. */
  public CompletableFuture<Configuration> decide(MembershipChange change) {
    return executor.async(
        new CallRequest<>(
            ABOUT,
            0,
            call ->
                ReconfigurationCall.decide(
                    context.loop(), context.replicas(), context.participant(), change, call)));
  }

  /** See {@link ReconfigurationCall#await}. */
  public CompletableFuture<Configuration> await(Configuration decided) {
    return executor.async(
        new CallRequest<>(
            ABOUT,
            0,
            call -> ReconfigurationCall.await(context.loop(), context.replicas(), decided, call)));
  }
}
