package io.quorate.client.internal.grpc;

import io.quorate.client.internal.call.ClientRuntime;
import io.quorate.client.internal.quorum.Transport;
import io.quorate.client.internal.security.Credentials;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.loop.FifoCache;
import io.quorate.construction.internal.pipelined.CachedTicket;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** The runtime of a client that talks to real nodes. */
public final class GrpcClientRuntime implements ClientRuntime {
  private final NettyLoop loop;
  private final ChannelFactory channels;
  private final long cacheBytes;
  private final Executor userCode;
  private final Executor callbacks;
  private final Executor blockingCode;
  private final UnaryOperator<Transport> wrapTransport;
  private final ClientMetrics metrics;
  private final Runnable release;
  private final AtomicBoolean closed = new AtomicBoolean();

  private GrpcClientRuntime(
      NettyLoop loop,
      ChannelFactory channels,
      long cacheBytes,
      Executor userCode,
      Executor callbacks,
      Executor blockingCode,
      UnaryOperator<Transport> wrapTransport,
      ClientMetrics metrics,
      Runnable release) {
    this.blockingCode = blockingCode;
    this.metrics = metrics;
    this.wrapTransport = wrapTransport;
    this.loop = loop;
    this.channels = channels;
    this.cacheBytes = cacheBytes;
    this.userCode = userCode;
    this.callbacks = callbacks;
    this.release = release;
  }

  public static GrpcClientRuntime withOwnThreads(long cacheBytes) {
    return withOwnThreads(cacheBytes, Credentials.NONE);
  }

  public static GrpcClientRuntime withOwnThreads(long cacheBytes, Credentials credentials) {
    return withOwnThreads(cacheBytes, credentials, ClientMetrics.NONE);
  }

  /**
   * A runtime for the SDK. Users' operations get their own workers, so that no callback can delay
   * them.
   */
  public static GrpcClientRuntime withOwnThreads(
      long cacheBytes, Credentials credentials, ClientMetrics metrics) {
    NettyLoop loop = new NettyLoop("quorate-client");
    ChannelFactory channels = new ChannelFactory(loop, credentials);
    CallbackExecutor operations = new CallbackExecutor(loop, "quorate-operation");
    CallbackExecutor callbacks = new CallbackExecutor(loop, "quorate-callback");
    BlockingExecutor transactions = new BlockingExecutor("quorate-transaction");
    Runnable release =
        () -> {
          channels.close();
          loop.close();
          operations.close(Duration.ZERO);
          transactions.close();
          callbacks.drain();
          callbacks.close(Duration.ofSeconds(1));
          RecordMethodCaches.clear();
        };
    return new GrpcClientRuntime(
        loop,
        channels,
        cacheBytes,
        operations,
        callbacks,
        transactions,
        UnaryOperator.identity(),
        metrics,
        release);
  }

  /** A runtime for a gateway, whose callbacks never block, and so run on the node's own loop. */
  public static ClientRuntime on(
      NettyLoop loop,
      ChannelFactory channels,
      UnaryOperator<Transport> wrapTransport,
      ClientMetrics metrics) {
    Executor noThreads =
        task -> {
          throw new UnsupportedOperationException("a node runs no code that blocks");
        };
    return new GrpcClientRuntime(
        loop,
        channels,
        defaultCacheBytes(),
        loop,
        Runnable::run,
        noThreads,
        wrapTransport,
        metrics,
        () -> {});
  }

  public static long defaultCacheBytes() {
    return Math.min(128 << 20, Runtime.getRuntime().maxMemory() / 8);
  }

  @Override
  public NettyLoop loop() {
    return loop;
  }

  public ChannelFactory channels() {
    return channels;
  }

  @Override
  public Transport transport() {
    return wrapTransport.apply(GrpcReplicaStream.transport(loop, channels));
  }

  @Override
  public long newParticipantId() {
    return new SecureRandom().nextLong();
  }

  @Override
  public Map<String, CachedTicket> ticketCache() {
    return new FifoCache<>(cacheBytes, (name, cached) -> 2 * name.length() + cached.weight());
  }

  @Override
  public String label() {
    return ProcessLabel.TEXT;
  }

  @Override
  public ClientMetrics metrics() {
    return metrics;
  }

  @Override
  public Executor userCode() {
    return userCode;
  }

  @Override
  public Executor blockingCode() {
    return blockingCode;
  }

  @Override
  public boolean hasWorkers() {
    return !userCode.equals(loop);
  }

  @Override
  public Executor callbacks() {
    return callbacks;
  }

  @Override
  public void await(CompletableFuture<?> future) throws InterruptedException {
    loop.wake();
    try {
      future.get();
    } catch (ExecutionException ignored) {
      // It is complete, and its owner will see how.
    }
  }

  @Override
  public void shutDown(Supplier<CompletableFuture<?>> lastTask) {
    if (closed.compareAndSet(false, true)) {
      CompletableFuture<?> ended =
          CompletableFuture.completedFuture(lastTask).thenComposeAsync(Supplier::get, loop);
      loop.wake();
      ended.join();
      // Users' last callbacks run on this thread, and must neither see its interrupt flag nor clear
      // it.
      boolean interrupted = Thread.interrupted();
      release.run();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
