package io.quorate.server.internal.gateway;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.protobuf.ByteString;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.ServerMethodDefinition;
import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.Quorate;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.call.Waits;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.proto.v1.QueueAcknowledgeRequest;
import io.quorate.proto.v1.QueueAcknowledgeResponse;
import io.quorate.proto.v1.QueueClaimRequest;
import io.quorate.proto.v1.QueueClaimResponse;
import io.quorate.proto.v1.QueueOfferRequest;
import io.quorate.proto.v1.QueueOfferResponse;
import io.quorate.proto.v1.QueuePollRequest;
import io.quorate.proto.v1.QueuePollResponse;
import io.quorate.proto.v1.QueueReleaseRequest;
import io.quorate.proto.v1.QueueReleaseResponse;
import io.quorate.proto.v1.QueueRenewRequest;
import io.quorate.proto.v1.QueueRenewResponse;
import io.quorate.proto.v1.QueueSizeRequest;
import io.quorate.proto.v1.QueueSizeResponse;
import io.quorate.server.internal.grpc.CallMemoryTracker;
import io.quorate.server.internal.security.Permission;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;

/** The gateway's calls on queues. */
final class QueueHandlers {
  /** The most of a deadline that a wait leaves for the last attempt and the response. */
  private static final long MAX_RESERVE_NANOS = SECONDS.toNanos(2);

  private QueueHandlers() {}

  static List<ServerMethodDefinition<?, ?>> on(GatewayMethodBinder binder) {
    return List.of(
        binder.unary(
            ObjectsGrpc.getQueueOfferMethod(),
            Permission.WRITE,
            QueueOfferRequest::getName,
            QueueHandlers::offer),
        binder.longPoll(
            ObjectsGrpc.getQueuePollMethod(), QueuePollRequest::getName, QueueHandlers::poll),
        binder.longPoll(
            ObjectsGrpc.getQueueClaimMethod(), QueueClaimRequest::getName, QueueHandlers::claim),
        binder.unary(
            ObjectsGrpc.getQueueRenewMethod(),
            Permission.WRITE,
            QueueRenewRequest::getName,
            QueueHandlers::renew),
        binder.unary(
            ObjectsGrpc.getQueueAcknowledgeMethod(),
            Permission.WRITE,
            QueueAcknowledgeRequest::getName,
            QueueHandlers::acknowledge),
        binder.unary(
            ObjectsGrpc.getQueueReleaseMethod(),
            Permission.WRITE,
            QueueReleaseRequest::getName,
            QueueHandlers::release),
        binder.unary(
            ObjectsGrpc.getQueueSizeMethod(),
            Permission.READ,
            QueueSizeRequest::getName,
            QueueHandlers::size));
  }

  private static CompletableFuture<QueueOfferResponse> offer(
      Quorate quorate, QueueOfferRequest request) {
    return queue(quorate, request.getName())
        .offerAsync(request.getItem().toByteArray())
        .thenApply(done -> QueueOfferResponse.getDefaultInstance());
  }

  private static CompletableFuture<QueuePollResponse> poll(
      QuorateClient client, QueuePollRequest request) {
    return longPoll(client, request.getName(), request.getWaitMs(), FifoQueue::pollAsync)
        .thenApply(
            found -> {
              QueuePollResponse.Builder response = QueuePollResponse.newBuilder();
              found.ifPresent(item -> response.setFound(true).setItem(ByteString.copyFrom(item)));
              return response.build();
            });
  }

  private static CompletableFuture<QueueClaimResponse> claim(
      QuorateClient client, QueueClaimRequest request) {
    Duration lease = Duration.ofMillis(request.getLeaseMs());
    return longPoll(
            client,
            request.getName(),
            request.getWaitMs(),
            (queue, wait) -> queue.claimAsync(lease, wait))
        .thenApply(
            found -> {
              QueueClaimResponse.Builder response = QueueClaimResponse.newBuilder();
              found.ifPresent(
                  claim ->
                      response
                          .setFound(true)
                          .setItem(ByteString.copyFrom(claim.item()))
                          .setToken(claim.token())
                          .setDeliveries(claim.deliveries()));
              return response.build();
            });
  }

  private static CompletableFuture<QueueRenewResponse> renew(
      Quorate quorate, QueueRenewRequest request) {
    return queue(quorate, request.getName())
        .renewAsync(request.getToken())
        .thenApply(done -> QueueRenewResponse.getDefaultInstance());
  }

  private static CompletableFuture<QueueAcknowledgeResponse> acknowledge(
      Quorate quorate, QueueAcknowledgeRequest request) {
    return queue(quorate, request.getName())
        .acknowledgeAsync(request.getToken())
        .thenApply(done -> QueueAcknowledgeResponse.getDefaultInstance());
  }

  private static CompletableFuture<QueueReleaseResponse> release(
      Quorate quorate, QueueReleaseRequest request) {
    return queue(quorate, request.getName())
        .releaseAsync(request.getToken())
        .thenApply(done -> QueueReleaseResponse.getDefaultInstance());
  }

  private static CompletableFuture<QueueSizeResponse> size(
      Quorate quorate, QueueSizeRequest request) {
    return queue(quorate, request.getName())
        .sizeAsync()
        .thenApply(size -> QueueSizeResponse.newBuilder().setSize(size).build());
  }

  /** Makes a call that ends before its caller's deadline, or as soon as the caller has gone. */
  private static <R> CompletableFuture<R> longPoll(
      QuorateClient client,
      String name,
      long waitMillis,
      BiFunction<FifoQueue<byte[]>, Duration, CompletableFuture<R>> call) {
    long wait = Waits.toNanos(Duration.ofMillis(waitMillis));
    long timeout = client.timeout().toNanos();
    Deadline deadline = Context.current().getDeadline();
    if (deadline != null && wait > 0) {
      long left = Math.max(1, deadline.timeRemaining(NANOSECONDS));
      wait = Math.min(wait, left - Math.min(left / 2, MAX_RESERVE_NANOS));
      timeout = Math.min(timeout, Math.max(1, (left - wait) / 5 * 4));
    }
    FifoQueue<byte[]> queue = queue(client.withTimeout(Duration.ofNanos(timeout)), name);
    CompletableFuture<R> future = call.apply(queue, Duration.ofNanos(wait));
    CallMemoryTracker.current().onClose(() -> future.cancel(false));
    return future;
  }

  private static FifoQueue<byte[]> queue(Quorate quorate, String name) {
    return quorate.queue(name, Codecs.bytes());
  }
}
