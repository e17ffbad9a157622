package io.quorate.client.internal.queue;

import static java.util.Objects.requireNonNull;

import io.quorate.client.FifoQueue;
import io.quorate.client.Lease;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.call.Waits;
import io.quorate.client.internal.lock.LeaseHandle;
import io.quorate.client.internal.lock.LeaseManager;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.type.queue.QueueCommand;
import io.quorate.construction.internal.type.queue.QueueType;
import io.quorate.primitives.Codec;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A user's handle on a queue. It encodes items, and passes calls to the {@link QueueManager}. */
public final class ReplicatedQueue<T> implements FifoQueue<T> {

  private final CallExecutor executor;
  private final ClientContext context;
  private final QueueManager queues;
  private final LeaseManager leases;
  private final String name;
  private final Codec<T> codec;
  private final int segmentWeight;

  public ReplicatedQueue(
      CallExecutor executor,
      ClientContext context,
      QueueManager queues,
      LeaseManager leases,
      String name,
      Codec<T> codec) {
    this(
        executor,
        context,
        queues,
        leases,
        name,
        requireNonNull(codec, "codec"),
        QueueType.SEGMENT_WEIGHT);
  }

  private ReplicatedQueue(
      CallExecutor executor,
      ClientContext context,
      QueueManager queues,
      LeaseManager leases,
      String name,
      Codec<T> codec,
      int segmentWeight) {
    this.leases = leases;
    this.queues = queues;
    this.executor = executor;
    this.context = context;
    this.name = name;
    this.codec = codec;
    this.segmentWeight = segmentWeight;
  }

  /** A handle that fills segments sooner, so that a test with few items sees many of them. */
  public FifoQueue<T> withSegmentWeight(int weight) {
    return new ReplicatedQueue<>(executor, context, queues, leases, name, codec, weight);
  }

  @Override
  public void offer(T item) {
    executor.sync(offerRequest(item));
  }

  @Override
  public CompletableFuture<Void> offerAsync(T item) {
    return done(offerRequest(item));
  }

  @Override
  public Optional<T> poll() {
    return poll(Duration.ZERO);
  }

  @Override
  public CompletableFuture<Optional<T>> pollAsync() {
    return pollAsync(Duration.ZERO);
  }

  @Override
  public Optional<T> poll(Duration wait) {
    return await(pollRequest(wait));
  }

  @Override
  public CompletableFuture<Optional<T>> pollAsync(Duration wait) {
    return start(pollRequest(wait));
  }

  @Override
  public T take() {
    return await(takeRequest());
  }

  @Override
  public CompletableFuture<T> takeAsync() {
    return start(takeRequest());
  }

  @Override
  public Optional<Claim<T>> claim(Duration lease) {
    return claim(lease, Duration.ZERO);
  }

  @Override
  public CompletableFuture<Optional<Claim<T>>> claimAsync(Duration lease) {
    return claimAsync(lease, Duration.ZERO);
  }

  @Override
  public Optional<Claim<T>> claim(Duration lease, Duration wait) {
    return await(claimRequest(lease, wait));
  }

  @Override
  public CompletableFuture<Optional<Claim<T>>> claimAsync(Duration lease, Duration wait) {
    return start(claimRequest(lease, wait));
  }

  @Override
  public void renew(long token) {
    executor.sync(updateClaimRequest(new QueueCommand.Renew(token)));
  }

  @Override
  public CompletableFuture<Void> renewAsync(long token) {
    return done(updateClaimRequest(new QueueCommand.Renew(token)));
  }

  @Override
  public Lease keepAlive(long token) {
    return executor.sync(new CallRequest<LeaseHandle>(name, 0, call -> keepAlive(token, call)));
  }

  @Override
  public CompletableFuture<Lease> keepAliveAsync(long token) {
    return executor.<LeaseHandle, Lease>asyncCancellable(
        name,
        0,
        (call, result) -> {
          result.onRefused(LeaseHandle::releaseInBackground);
          keepAlive(token, call);
        },
        handle -> handle);
  }

  private void keepAlive(long token, PendingCall<LeaseHandle> call) {
    queues.keepAlive(
        new LeaseBinding(name, token),
        (issuer, grant) -> LeaseHandle.of(executor, leases, name, issuer, grant),
        call);
  }

  @Override
  public void acknowledge(long token) {
    executor.uninterruptibly().sync(endClaimRequest(token, new QueueCommand.Acknowledge(token)));
  }

  @Override
  public CompletableFuture<Void> acknowledgeAsync(long token) {
    return done(endClaimRequest(token, new QueueCommand.Acknowledge(token)));
  }

  @Override
  public void release(long token) {
    executor.uninterruptibly().sync(endClaimRequest(token, new QueueCommand.Release(token)));
  }

  @Override
  public CompletableFuture<Void> releaseAsync(long token) {
    return done(endClaimRequest(token, new QueueCommand.Release(token)));
  }

  @Override
  public long size() {
    return executor.sync(context.invoke(name, new QueueCommand.Size()));
  }

  @Override
  public CompletableFuture<Long> sizeAsync() {
    return executor.async(context.invoke(name, new QueueCommand.Size()));
  }

  private CallRequest<Boolean> offerRequest(T item) {
    byte[] bytes = codec.encode(requireNonNull(item, "item"));
    Limits.checkSize("item", bytes.length, QueueType.MAX_ITEM_BYTES);
    QueueCommand.Offer offer = new QueueCommand.Offer(bytes.clone(), segmentWeight);
    return new CallRequest<>(name, bytes.length, call -> queues.offer(name, offer, call));
  }

  private CallRequest<Boolean> updateClaimRequest(QueueCommand<Boolean> command) {
    return new CallRequest<>(name, 0, call -> queues.updateClaim(name, command, call));
  }

  private CallRequest<Boolean> endClaimRequest(long token, QueueCommand<Boolean> command) {
    return new CallRequest<>(
        name, 0, call -> queues.endClaim(new LeaseBinding(name, token), command, call));
  }

  private CompletableFuture<Void> done(CallRequest<Boolean> request) {
    return executor.async(request).thenAccept(done -> {});
  }

  private TakeRequest<T, Optional<T>> pollRequest(Duration wait) {
    return new TakeRequest<>(0, Waits.toNanos(wait), codec::decode, got -> got.map(Claim::item));
  }

  private TakeRequest<T, T> takeRequest() {
    return new TakeRequest<>(0, Waits.FOR_EVER, codec::decode, got -> got.orElseThrow().item());
  }

  private TakeRequest<T, Optional<Claim<T>>> claimRequest(Duration lease, Duration wait) {
    return new TakeRequest<>(
        QueueType.checkLease(lease), Waits.toNanos(wait), codec::decode, got -> got);
  }

  private <R> R await(TakeRequest<T, R> request) {
    return executorFor(request)
        .sync(new CallRequest<R>(name, 0, call -> queues.take(name, request, call, null)));
  }

  private <R> CompletableFuture<R> start(TakeRequest<T, R> request) {
    return executorFor(request)
        .<R, R>asyncCancellable(
            name, 0, (call, delivery) -> queues.take(name, request, call, delivery), got -> got);
  }

  private CallExecutor executorFor(TakeRequest<T, ?> request) {
    return executor.withTimeout(request.waitNanos() + executor.timeoutNanos());
  }
}
