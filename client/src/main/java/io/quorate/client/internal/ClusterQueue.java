package io.quorate.client.internal;

import static java.util.Objects.requireNonNull;

import io.quorate.client.FifoQueue;
import io.quorate.client.internal.queue.Queues;
import io.quorate.client.internal.queue.Wish;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.queue.Answer;
import io.quorate.construction.internal.queue.QueueType;
import io.quorate.construction.internal.types.Operation;
import io.quorate.primitives.Codec;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A handle on a replicated queue. */
public final class ClusterQueue<T> implements FifoQueue<T> {

  private final Caller caller;
  private final Protocols protocols;
  private final String name;
  private final Codec<T> codec;
  private final int segmentWeight;

  ClusterQueue(Caller caller, Protocols protocols, String name, Codec<T> codec) {
    this(caller, protocols, name, requireNonNull(codec, "codec"), QueueType.SEGMENT_WEIGHT);
  }

  private ClusterQueue(
      Caller caller, Protocols protocols, String name, Codec<T> codec, int segmentWeight) {
    this.caller = caller;
    this.protocols = protocols;
    this.name = name;
    this.codec = codec;
    this.segmentWeight = segmentWeight;
  }

  /** A handle that closes segments sooner, so that a test with few items sees many of them. */
  public FifoQueue<T> withSegmentWeight(int weight) {
    return new ClusterQueue<>(caller, protocols, name, codec, weight);
  }

  @Override
  public void offer(T item) {
    caller.sync(offering(item));
  }

  @Override
  public CompletableFuture<Void> offerAsync(T item) {
    return done(offering(item));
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
    return await(polling(wait));
  }

  @Override
  public CompletableFuture<Optional<T>> pollAsync(Duration wait) {
    return start(polling(wait));
  }

  @Override
  public T take() {
    return await(taking());
  }

  @Override
  public CompletableFuture<T> takeAsync() {
    return start(taking());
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
    return await(claiming(lease, wait));
  }

  @Override
  public CompletableFuture<Optional<Claim<T>>> claimAsync(Duration lease, Duration wait) {
    return start(claiming(lease, wait));
  }

  @Override
  public void renew(long token) {
    caller.sync(editing(QueueType.renew(token)));
  }

  @Override
  public CompletableFuture<Void> renewAsync(long token) {
    return done(editing(QueueType.renew(token)));
  }

  @Override
  public void acknowledge(long token) {
    caller.uninterruptibly().sync(editing(QueueType.acknowledge(token)));
  }

  @Override
  public CompletableFuture<Void> acknowledgeAsync(long token) {
    return done(editing(QueueType.acknowledge(token)));
  }

  @Override
  public void release(long token) {
    caller.uninterruptibly().sync(editing(QueueType.release(token)));
  }

  @Override
  public CompletableFuture<Void> releaseAsync(long token) {
    return done(editing(QueueType.release(token)));
  }

  @Override
  public long size() {
    return caller.sync(protocols.invoke(name, QueueType.size()));
  }

  @Override
  public CompletableFuture<Long> sizeAsync() {
    return caller.async(protocols.invoke(name, QueueType.size()));
  }

  private Request<Boolean> offering(T item) {
    byte[] bytes = codec.encode(requireNonNull(item, "item"));
    Limits.checkSize("item", bytes.length, QueueType.MAX_ITEM_BYTES);
    Operation<Answer<Boolean>> offer = QueueType.offer(bytes.clone(), segmentWeight);
    return new Request<>(name, bytes.length, call -> queues().offer(name, offer, call));
  }

  private Request<Boolean> editing(Operation<Answer<Boolean>> edit) {
    return new Request<>(name, 0, call -> queues().edit(name, edit, call));
  }

  private CompletableFuture<Void> done(Request<Boolean> request) {
    return caller.async(request).thenAccept(done -> {});
  }

  private Wish<T, Optional<T>> polling(Duration wait) {
    return new Wish<>(0, Waits.toNanos(wait), codec::decode, got -> got.map(Claim::item));
  }

  private Wish<T, T> taking() {
    return new Wish<>(0, Waits.FOR_EVER, codec::decode, got -> got.orElseThrow().item());
  }

  private Wish<T, Optional<Claim<T>>> claiming(Duration lease, Duration wait) {
    return new Wish<>(QueueType.checkLease(lease), Waits.toNanos(wait), codec::decode, got -> got);
  }

  private <R> R await(Wish<T, R> wish) {
    return callerFor(wish)
        .sync(new Request<R>(name, 0, call -> queues().take(name, wish, call, null)));
  }

  private <R> CompletableFuture<R> start(Wish<T, R> wish) {
    TakeFuture<R> take = new TakeFuture<>(protocols.loop());
    Consumer<Call<R>> start =
        call -> {
          queues().take(name, wish, call, take);
          take.onStart(call);
        };
    var unused = callerFor(wish).async(new Request<>(name, 0, start)).whenComplete(take::deliver);
    return take.future();
  }

  private Caller callerFor(Wish<T, ?> wish) {
    return caller.withTimeout(wish.waitNanos() + caller.timeoutNanos());
  }

  private Queues queues() {
    return protocols.shared(Queues.class, this::newQueues);
  }

  private Queues newQueues() {
    Queues queues =
        new Queues(
            protocols.loop(), protocols.participant(), protocols.watches(), protocols.cleanups());
    protocols.onClose(queues::close);
    return queues;
  }
}
