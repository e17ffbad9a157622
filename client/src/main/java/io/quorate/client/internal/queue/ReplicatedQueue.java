package io.quorate.client.internal.queue;

import static java.util.Objects.requireNonNull;

import io.quorate.client.FifoQueue;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.call.Waits;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.queue.QueueCommand;
import io.quorate.construction.internal.type.queue.QueueResult;
import io.quorate.construction.internal.type.queue.QueueType;
import io.quorate.primitives.Codec;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A handle on a replicated queue. */
public final class ReplicatedQueue<T> implements FifoQueue<T> {

  private final CallExecutor caller;
  private final ClientContext context;
  private final QueueManager queues;
  private final String name;
  private final Codec<T> codec;
  private final int segmentWeight;

  public ReplicatedQueue(
      CallExecutor caller,
      ClientContext context,
      QueueManager queues,
      String name,
      Codec<T> codec) {
    this(caller, context, queues, name, requireNonNull(codec, "codec"), QueueType.SEGMENT_WEIGHT);
  }

  private ReplicatedQueue(
      CallExecutor caller,
      ClientContext context,
      QueueManager queues,
      String name,
      Codec<T> codec,
      int segmentWeight) {
    this.queues = queues;
    this.caller = caller;
    this.context = context;
    this.name = name;
    this.codec = codec;
    this.segmentWeight = segmentWeight;
  }

  /** A handle that closes segments sooner, so that a test with few items sees many of them. */
  public FifoQueue<T> withSegmentWeight(int weight) {
    return new ReplicatedQueue<>(caller, context, queues, name, codec, weight);
  }

  @Override
  public void offer(T item) {
    caller.sync(offerRequest(item));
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
    caller.sync(editRequest(new QueueCommand.Renew(token)));
  }

  @Override
  public CompletableFuture<Void> renewAsync(long token) {
    return done(editRequest(new QueueCommand.Renew(token)));
  }

  @Override
  public void acknowledge(long token) {
    caller.uninterruptibly().sync(editRequest(new QueueCommand.Acknowledge(token)));
  }

  @Override
  public CompletableFuture<Void> acknowledgeAsync(long token) {
    return done(editRequest(new QueueCommand.Acknowledge(token)));
  }

  @Override
  public void release(long token) {
    caller.uninterruptibly().sync(editRequest(new QueueCommand.Release(token)));
  }

  @Override
  public CompletableFuture<Void> releaseAsync(long token) {
    return done(editRequest(new QueueCommand.Release(token)));
  }

  @Override
  public long size() {
    return caller.sync(context.invoke(name, new QueueCommand.Size()));
  }

  @Override
  public CompletableFuture<Long> sizeAsync() {
    return caller.async(context.invoke(name, new QueueCommand.Size()));
  }

  private CallRequest<Boolean> offerRequest(T item) {
    byte[] bytes = codec.encode(requireNonNull(item, "item"));
    Limits.checkSize("item", bytes.length, QueueType.MAX_ITEM_BYTES);
    Operation<QueueResult<Boolean>> offer = new QueueCommand.Offer(bytes.clone(), segmentWeight);
    return new CallRequest<>(name, bytes.length, call -> queues.offer(name, offer, call));
  }

  private CallRequest<Boolean> editRequest(Operation<QueueResult<Boolean>> edit) {
    return new CallRequest<>(name, 0, call -> queues.edit(name, edit, call));
  }

  private CompletableFuture<Void> done(CallRequest<Boolean> request) {
    return caller.async(request).thenAccept(done -> {});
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
    return callerFor(request)
        .sync(new CallRequest<R>(name, 0, call -> queues.take(name, request, call, null)));
  }

  private <R> CompletableFuture<R> start(TakeRequest<T, R> request) {
    TakeFuture<R> take = new TakeFuture<>(context.loop());
    Consumer<PendingCall<R>> start =
        call -> {
          queues.take(name, request, call, take);
          take.onStart(call);
        };
    var unused =
        callerFor(request).async(new CallRequest<>(name, 0, start)).whenComplete(take::deliver);
    return take.future();
  }

  private CallExecutor callerFor(TakeRequest<T, ?> request) {
    return caller.withTimeout(request.waitNanos() + caller.timeoutNanos());
  }
}
