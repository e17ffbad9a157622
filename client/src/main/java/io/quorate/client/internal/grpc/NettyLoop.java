package io.quorate.client.internal.grpc;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.nio.NioIoHandler;
import io.quorate.client.internal.security.NettySetup;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.random.RandomGenerator;

/** The real loop. The protocols share its thread with their sockets, so nothing is handed over. */
public final class NettyLoop implements EventLoop, AutoCloseable {

  private final NamedThreadFactory threads;
  private final SingleThreadIoEventLoop eventLoop;
  private final RandomGenerator random = new SplittableRandom(new SecureRandom().nextLong());

  private volatile boolean wakeupsDeferred;

  public NettyLoop(String name) {
    this.threads = new NamedThreadFactory(name);
    this.eventLoop =
        NettySetup.onUsersThread(
            () -> new SingleThreadIoEventLoop(null, threads, NioIoHandler.newFactory()));
  }

  public SingleThreadIoEventLoop eventLoop() {
    return eventLoop;
  }

  @Override
  public void execute(Runnable task) {
    try {
      if (!wakeupsDeferred) {
        eventLoop.execute(task);
        return;
      }
      eventLoop.lazyExecute(task);
      if (!wakeupsDeferred) { // It was roused meanwhile, and may have missed the task.
        eventLoop.execute(() -> {});
      }
    } catch (RejectedExecutionException ignored) {
      // The loop has closed, and every call was ended before that.
    }
  }

  /**
   * Lets tasks gather without waking the loop, until {@link #wake}. Whoever calls this must have a
   * timer set that rouses it.
   */
  void deferWakeups() {
    wakeupsDeferred = true;
  }

  void wake() {
    if (wakeupsDeferred) {
      wakeupsDeferred = false;
      execute(() -> {});
    }
  }

  /** Runs the task at once if this is the loop's thread, and otherwise queues it. */
  public void runInLoop(Runnable task) {
    if (eventLoop.inEventLoop()) {
      task.run();
    } else {
      execute(task);
    }
  }

  /** Runs the task on the loop, and waits for it. The loop must not have been closed. */
  public void run(Runnable task) {
    CompletableFuture<Void> done = CompletableFuture.runAsync(task, this::runInLoop);
    wake();
    done.join();
  }

  @Override
  public void checkInLoop() {
    Invariant.check(eventLoop.inEventLoop(), "this code runs on the event loop");
  }

  @Override
  public Cancellable schedule(long delayNanos, Runnable task) {
    checkInLoop();
    Future<?> timer = eventLoop.schedule(task, delayNanos, NANOSECONDS);
    return () -> timer.cancel(false);
  }

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public long wallMicros() {
    Instant now = Instant.now();
    return SECONDS.toMicros(now.getEpochSecond()) + now.getNano() / 1000;
  }

  @Override
  public RandomGenerator random() {
    return random;
  }

  /** Closes the loop's sockets too. */
  @Override
  public void close() {
    var unused = NettySetup.onUsersThread(() -> eventLoop.shutdownGracefully(0, 2, SECONDS));
    threads.join(Duration.ofSeconds(5));
  }
}
