package io.quorate.server.internal.gateway;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.grpc.ServerMethodDefinition;
import io.quorate.client.Election;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.lock.GatewayLeases;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import io.quorate.construction.internal.type.semaphore.SemaphoreType;
import io.quorate.proto.v1.ElectedLeader;
import io.quorate.proto.v1.ElectionCampaignRequest;
import io.quorate.proto.v1.ElectionCampaignResponse;
import io.quorate.proto.v1.ElectionLeaderRequest;
import io.quorate.proto.v1.ElectionLeaderResponse;
import io.quorate.proto.v1.ElectionObserveRequest;
import io.quorate.proto.v1.ElectionObserveResponse;
import io.quorate.proto.v1.HeldLease;
import io.quorate.proto.v1.LeaseOptions;
import io.quorate.proto.v1.LeaseReleaseRequest;
import io.quorate.proto.v1.LeaseReleaseResponse;
import io.quorate.proto.v1.LeaseRenewRequest;
import io.quorate.proto.v1.LeaseRenewResponse;
import io.quorate.proto.v1.LockAcquireRequest;
import io.quorate.proto.v1.LockAcquireResponse;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.proto.v1.SemaphoreAcquireRequest;
import io.quorate.proto.v1.SemaphoreAcquireResponse;
import io.quorate.proto.v1.SessionCreateRequest;
import io.quorate.proto.v1.SessionCreateResponse;
import io.quorate.server.internal.grpc.CallMemoryTracker;
import io.quorate.server.internal.grpc.ResponseStream;
import io.quorate.server.internal.security.Permission;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The gateway's calls on locks, elections, semaphores and sessions. */
final class LeaseHandlers {
  private LeaseHandlers() {}

  static List<ServerMethodDefinition<?, ?>> on(GatewayMethodBinder binder) {
    return List.of(
        binder.longPoll(
            ObjectsGrpc.getSessionCreateMethod(),
            SessionCreateRequest::getPrefix,
            LeaseHandlers::session),
        binder.longPoll(
            ObjectsGrpc.getLockAcquireMethod(), LockAcquireRequest::getName, LeaseHandlers::lock),
        binder.longPoll(
            ObjectsGrpc.getSemaphoreAcquireMethod(),
            SemaphoreAcquireRequest::getName,
            LeaseHandlers::permit),
        binder.longPoll(
            ObjectsGrpc.getElectionCampaignMethod(),
            ElectionCampaignRequest::getName,
            LeaseHandlers::campaign),
        binder.unary(
            ObjectsGrpc.getElectionLeaderMethod(),
            Permission.READ,
            ElectionLeaderRequest::getName,
            LeaseHandlers::leader),
        binder.stream(
            ObjectsGrpc.getElectionObserveMethod(),
            ElectionObserveRequest::getName,
            LeaseHandlers::observe),
        binder.unary(
            ObjectsGrpc.getLeaseRenewMethod(),
            Permission.WRITE,
            LeaseRenewRequest::getName,
            LeaseHandlers::renew),
        binder.unary(
            ObjectsGrpc.getLeaseReleaseMethod(),
            Permission.WRITE,
            LeaseReleaseRequest::getName,
            LeaseHandlers::release));
  }

  private static CompletableFuture<SessionCreateResponse> session(
      QuorateClient client, SessionCreateRequest request) {
    String name = client.newSessionName(request.getPrefix());
    LeaseOptions options = request.getOptions().toBuilder().clearLeaseId().clearWaitMs().build();
    return acquire(client, name, options, LeaseSpec::session)
        .thenApply(
            held ->
                SessionCreateResponse.newBuilder()
                    .setName(name)
                    .setLease(held.orElseThrow())
                    .build());
  }

  private static CompletableFuture<LockAcquireResponse> lock(
      QuorateClient client, LockAcquireRequest request) {
    LockAcquireResponse.Builder response = LockAcquireResponse.newBuilder();
    return acquire(client, request.getName(), request.getOptions(), LeaseSpec::lock)
        .thenApply(held -> held.map(response::setLease).orElse(response).build());
  }

  private static CompletableFuture<SemaphoreAcquireResponse> permit(
      QuorateClient client, SemaphoreAcquireRequest request) {
    SemaphoreAcquireResponse.Builder response = SemaphoreAcquireResponse.newBuilder();
    Function<Duration, LeaseSpec> spec = lease -> LeaseSpec.semaphore(request.getPermits(), lease);
    return acquire(client, request.getName(), request.getOptions(), spec)
        .thenApply(held -> held.map(response::setLease).orElse(response).build());
  }

  private static CompletableFuture<ElectionCampaignResponse> campaign(
      QuorateClient client, ElectionCampaignRequest request) {
    ElectionCampaignResponse.Builder response = ElectionCampaignResponse.newBuilder();
    Function<Duration, LeaseSpec> spec =
        lease -> LeaseSpec.election(lease).withValue(request.getValue());
    return acquire(client, request.getName(), request.getOptions(), spec)
        .thenApply(held -> held.map(response::setLease).orElse(response).build());
  }

  private static CompletableFuture<Optional<HeldLease>> acquire(
      QuorateClient client, String name, LeaseOptions options, Function<Duration, LeaseSpec> spec) {
    Duration lease =
        options.hasLeaseMs() ? Duration.ofMillis(options.getLeaseMs()) : LeaseSpec.DEFAULT_LEASE;
    Duration wait = Duration.ofMillis(options.getWaitMs());
    LeaseSpec asked = spec.apply(lease);
    String label =
        options.getLabel().isEmpty()
            ? "via " + client.access().executor().runtime().label()
            : LeaseSpec.checkLabel(options.getLabel());
    return client
        .remoteLeases(name)
        .acquire(
            asked.type().equals(SemaphoreType.ELECTION) ? asked : asked.withValue(label),
            options.getLeaseId(),
            wait,
            CallMemoryTracker.current()::onClose)
        .thenApply(held -> held.map(LeaseHandlers::messageOf));
  }

  private static CompletableFuture<LeaseRenewResponse> renew(
      QuorateClient client, LeaseRenewRequest request) {
    return client
        .remoteLeases(request.getName())
        .renew(request.getLeaseId(), request.getToken())
        .thenApply(held -> LeaseRenewResponse.newBuilder().setLease(messageOf(held)).build());
  }

  private static CompletableFuture<LeaseReleaseResponse> release(
      QuorateClient client, LeaseReleaseRequest request) {
    return client
        .remoteLeases(request.getName())
        .release(request.getLeaseId())
        .thenApply(line -> LeaseReleaseResponse.getDefaultInstance());
  }

  private static CompletableFuture<ElectionLeaderResponse> leader(
      QuorateClient client, ElectionLeaderRequest request) {
    ElectionLeaderResponse.Builder response = ElectionLeaderResponse.newBuilder();
    return client
        .election(request.getName())
        .leaderAsync()
        .thenApply(
            leader ->
                leader
                    .map(LeaseHandlers::messageOf)
                    .map(response::setLeader)
                    .orElse(response)
                    .build());
  }

  private static void observe(
      QuorateClient client,
      ElectionObserveRequest request,
      ResponseStream<ElectionObserveResponse> responses) {
    Deque<ElectionObserveResponse> unsent = new ArrayDeque<>(1);
    Runnable flush =
        () -> {
          if (responses.isReady() && !unsent.isEmpty()) {
            responses.send(unsent.remove());
          }
        };
    Election.Observation observation =
        client
            .election(request.getName())
            .observe(
                leader -> {
                  ElectionObserveResponse.Builder response = ElectionObserveResponse.newBuilder();
                  leader.map(LeaseHandlers::messageOf).ifPresent(response::setLeader);
                  unsent.clear();
                  unsent.add(response.build());
                  flush.run();
                });
    responses.onReady(flush);
    responses.onEnd(observation::close);
    var unused =
        observation
            .ended()
            .whenComplete(
                (closed, failure) -> {
                  if (failure != null) {
                    responses.fail(failure);
                  }
                });
  }

  private static HeldLease messageOf(GatewayLeases.Held held) {
    return HeldLease.newBuilder()
        .setLeaseId(held.id())
        .setToken(held.token())
        .setValidForMs(NANOSECONDS.toMillis(held.validNanos()))
        .build();
  }

  static ElectedLeader messageOf(Election.Leader leader) {
    return ElectedLeader.newBuilder().setValue(leader.value()).setToken(leader.token()).build();
  }
}
