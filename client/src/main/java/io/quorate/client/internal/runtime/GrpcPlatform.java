package io.quorate.client.internal.runtime;

import io.quorate.client.internal.Platform;
import io.quorate.client.internal.quorum.Network;
import io.quorate.client.internal.security.Credentials;
import io.quorate.construction.internal.pipelined.KeptTicket;
import io.quorate.construction.internal.pipelined.Meters;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The platform of a client that talks to real nodes. */
public final class GrpcPlatform implements Platform {
  private final NettyLoop loop;
  private final Channels channels;
  private final long cacheBytes;
  private final Executor userCode;
  private final Executor callbacks;
  private final Consumer<String> onContested;
  private final Meters meters;
  private final Runnable release;
  private final AtomicBoolean closed = new AtomicBoolean();

  private GrpcPlatform(
      NettyLoop loop,
      Channels channels,
      long cacheBytes,
      Executor userCode,
      Executor callbacks,
      Consumer<String> onContested,
      Meters meters,
      Runnable release) {
    this.meters = meters;
    this.onContested = onContested;
    this.loop = loop;
    this.channels = channels;
    this.cacheBytes = cacheBytes;
    this.userCode = userCode;
    this.callbacks = callbacks;
    this.release = release;
  }

  public static GrpcPlatform withOwnThreads(long cacheBytes) {
    return withOwnThreads(cacheBytes, Credentials.NONE);
  }

  public static GrpcPlatform withOwnThreads(long cacheBytes, Credentials credentials) {
    return withOwnThreads(cacheBytes, credentials, Meters.NONE);
  }

  /**
   * For the SDK. Operations have workers of their own, so that no callback can keep them waiting.
   */
  public static GrpcPlatform withOwnThreads(
      long cacheBytes, Credentials credentials, Meters meters) {
    NettyLoop loop = new NettyLoop("quorate-client");
    Channels channels = new Channels(loop, credentials);
    Workers operations = new Workers(loop, "quorate-operation");
    Workers callbacks = new Workers(loop, "quorate-callback");
    Runnable release =
        () -> {
          channels.close();
          loop.close();
          operations.close(Duration.ZERO);
          callbacks.drain();
          callbacks.close(Duration.ofSeconds(1));
          RecordMethodCaches.clear();
        };
    return new GrpcPlatform(
        loop, channels, cacheBytes, operations, callbacks, name -> {}, meters, release);
  }

  /** For a gateway, whose callbacks never block, and so run on the node's own loop. */
  public static Platform on(
      NettyLoop loop, Channels channels, Consumer<String> onContested, Meters meters) {
    return new GrpcPlatform(
        loop, channels, defaultCacheBytes(), loop, Runnable::run, onContested, meters, () -> {});
  }

  public static long defaultCacheBytes() {
    return Math.min(128 << 20, Runtime.getRuntime().maxMemory() / 8);
  }

  @Override
  public NettyLoop loop() {
    return loop;
  }

  public Channels channels() {
    return channels;
  }

  @Override
  public Network network() {
    return GrpcLink.network(loop, channels);
  }

  @Override
  public long newParticipantId() {
    return new SecureRandom().nextLong();
  }

  @Override
  public Map<String, KeptTicket> keptTickets() {
    return new FifoCache<>(cacheBytes, (name, kept) -> 2 * name.length() + kept.weight());
  }

  @Override
  public void contested(String name) {
    onContested.accept(name);
  }

  @Override
  public Meters meters() {
    return meters;
  }

  @Override
  public Executor userCode() {
    return userCode;
  }

  @Override
  public Executor callbacks() {
    return callbacks;
  }

  @Override
  public void await(CompletableFuture<?> future) throws InterruptedException {
    loop.rouse();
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
      loop.rouse();
      ended.join();
      // Users' last callbacks run on this thread, and must neither see its flag nor clear it.
      boolean interrupted = Thread.interrupted();
      release.run();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
