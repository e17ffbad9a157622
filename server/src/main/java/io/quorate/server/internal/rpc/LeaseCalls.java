package io.quorate.server.internal.rpc;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.grpc.ServerMethodDefinition;
import io.quorate.client.Election;
import io.quorate.client.internal.Client;
import io.quorate.client.internal.RemoteLeases;
import io.quorate.construction.internal.lease.Terms;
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
import io.quorate.server.internal.replica.Right;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The gateway's calls on locks, elections and semaphores. */
final class LeaseCalls {
  private LeaseCalls() {}

  /** Renewals and releases stay at this node: a dead home would cost a holder half its time. */
  static List<ServerMethodDefinition<?, ?>> on(Routes routes) {
    return List.of(
        routes.waiting(
            ObjectsGrpc.getLockAcquireMethod(), LockAcquireRequest::getName, LeaseCalls::lock),
        routes.waiting(
            ObjectsGrpc.getSemaphoreAcquireMethod(),
            SemaphoreAcquireRequest::getName,
            LeaseCalls::permit),
        routes.waiting(
            ObjectsGrpc.getElectionCampaignMethod(),
            ElectionCampaignRequest::getName,
            LeaseCalls::campaign),
        routes.plain(
            ObjectsGrpc.getElectionLeaderMethod(),
            Right.READ,
            ElectionLeaderRequest::getName,
            LeaseCalls::leader),
        routes.stream(
            ObjectsGrpc.getElectionObserveMethod(),
            ElectionObserveRequest::getName,
            LeaseCalls::observe),
        routes.plain(
            ObjectsGrpc.getLeaseRenewMethod(),
            Right.WRITE,
            LeaseRenewRequest::getName,
            LeaseCalls::renew),
        routes.plain(
            ObjectsGrpc.getLeaseReleaseMethod(),
            Right.WRITE,
            LeaseReleaseRequest::getName,
            LeaseCalls::release));
  }

  private static CompletableFuture<LockAcquireResponse> lock(
      Client client, LockAcquireRequest request) {
    LockAcquireResponse.Builder response = LockAcquireResponse.newBuilder();
    return acquire(client, request.getName(), request.getOptions(), Terms::lock)
        .thenApply(held -> held.map(response::setLease).orElse(response).build());
  }

  private static CompletableFuture<SemaphoreAcquireResponse> permit(
      Client client, SemaphoreAcquireRequest request) {
    SemaphoreAcquireResponse.Builder response = SemaphoreAcquireResponse.newBuilder();
    Function<Duration, Terms> terms = lease -> Terms.semaphore(request.getPermits(), lease);
    return acquire(client, request.getName(), request.getOptions(), terms)
        .thenApply(held -> held.map(response::setLease).orElse(response).build());
  }

  private static CompletableFuture<ElectionCampaignResponse> campaign(
      Client client, ElectionCampaignRequest request) {
    ElectionCampaignResponse.Builder response = ElectionCampaignResponse.newBuilder();
    Function<Duration, Terms> terms = lease -> Terms.election(lease).withValue(request.getValue());
    return acquire(client, request.getName(), request.getOptions(), terms)
        .thenApply(held -> held.map(response::setLease).orElse(response).build());
  }

  private static CompletableFuture<Optional<HeldLease>> acquire(
      Client client, String name, LeaseOptions options, Function<Duration, Terms> terms) {
    Duration lease =
        options.hasLeaseMs() ? Duration.ofMillis(options.getLeaseMs()) : Terms.DEFAULT_LEASE;
    Duration wait = Duration.ofMillis(options.getWaitMs());
    return client
        .remoteLeases(name)
        .acquire(terms.apply(lease), options.getLeaseId(), wait, Account.current()::onClose)
        .thenApply(held -> held.map(LeaseCalls::messageOf));
  }

  private static CompletableFuture<LeaseRenewResponse> renew(
      Client client, LeaseRenewRequest request) {
    return client
        .remoteLeases(request.getName())
        .renew(request.getLeaseId(), request.getToken())
        .thenApply(held -> LeaseRenewResponse.newBuilder().setLease(messageOf(held)).build());
  }

  private static CompletableFuture<LeaseReleaseResponse> release(
      Client client, LeaseReleaseRequest request) {
    return client
        .remoteLeases(request.getName())
        .release(request.getLeaseId())
        .thenApply(line -> LeaseReleaseResponse.getDefaultInstance());
  }

  private static CompletableFuture<ElectionLeaderResponse> leader(
      Client client, ElectionLeaderRequest request) {
    ElectionLeaderResponse.Builder response = ElectionLeaderResponse.newBuilder();
    return client
        .election(request.getName())
        .leaderAsync()
        .thenApply(
            leader ->
                leader
                    .map(LeaseCalls::messageOf)
                    .map(response::setLeader)
                    .orElse(response)
                    .build());
  }

  private static void observe(
      Client client, ElectionObserveRequest request, Responses<ElectionObserveResponse> responses) {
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
                  leader.map(LeaseCalls::messageOf).ifPresent(response::setLeader);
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

  private static HeldLease messageOf(RemoteLeases.Held held) {
    return HeldLease.newBuilder()
        .setLeaseId(held.id())
        .setToken(held.token())
        .setValidForMs(NANOSECONDS.toMillis(held.trustedNanos()))
        .build();
  }

  private static ElectedLeader messageOf(Election.Leader leader) {
    return ElectedLeader.newBuilder().setValue(leader.value()).setToken(leader.token()).build();
  }
}
