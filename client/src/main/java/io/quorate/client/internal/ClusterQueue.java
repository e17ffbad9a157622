package io.quorate.client.internal;

import static java.util.Objects.requireNonNull;

import io.quorate.client.FifoQueue;
import io.quorate.client.QuorateException;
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
  private static final Duration MAX_WAIT = Duration.ofDays(365);

  /** A century, which differences of a monotonic clock can still hold. */
  private static final long FOR_EVER = MAX_WAIT.multipliedBy(100).toNanos();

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
    caller.sync(editing(QueueType.acknowledge(token)));
  }

  @Override
  public CompletableFuture<Void> acknowledgeAsync(long token) {
    return done(editing(QueueType.acknowledge(token)));
  }

  @Override
  public void release(long token) {
    caller.sync(editing(QueueType.release(token)));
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

  public static long checkWait(Duration wait) {
    if (requireNonNull(wait, "wait").isNegative() || wait.compareTo(MAX_WAIT) > 0) {
      throw new IllegalArgumentException("the wait must be from zero to a year");
    }
    return wait.toNanos();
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
    return new Wish<>(0, checkWait(wait), codec::decode, got -> got.map(Claim::item));
  }

  private Wish<T, T> taking() {
    return new Wish<>(0, FOR_EVER, codec::decode, got -> got.orElseThrow().item());
  }

  private Wish<T, Optional<Claim<T>>> claiming(Duration lease, Duration wait) {
    return new Wish<>(QueueType.checkLease(lease), checkWait(wait), codec::decode, got -> got);
  }

  private <R> R await(Wish<T, R> wish) {
    return callerFor(wish).sync(new Request<R>(name, 0, call -> queues().take(name, wish, call)));
  }

  /** A wait that went on after its future was cancelled would take an item for nobody. */
  private <R> CompletableFuture<R> start(Wish<T, R> wish) {
    CompletableFuture<Call<R>> started = new CompletableFuture<>();
    Consumer<Call<R>> start =
        call -> {
          queues().take(name, wish, call);
          started.complete(call);
        };
    CompletableFuture<R> future = callerFor(wish).async(new Request<>(name, 0, start));
    var unused =
        future.whenComplete(
            (result, failure) -> {
              if (failure != null && !(failure instanceof QuorateException)) {
                var unusedToo =
                    started.thenAcceptAsync(
                        call -> call.abandon("its future was cancelled"), protocols.loop());
              }
            });
    return future;
  }

  private Caller callerFor(Wish<T, ?> wish) {
    return caller.withTimeout(wish.waitNanos() + caller.timeoutNanos());
  }

  private Queues queues() {
    return protocols.shared(
        Queues.class,
        () -> new Queues(protocols.loop(), protocols.participant(), protocols.watches()));
  }
}
