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

/**
 * The real event loop. The protocols run on the same thread as their sockets, so no message has to
 * pass between threads.
 */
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
      // If wake() ran meanwhile, the loop may have missed the task.
      if (!wakeupsDeferred) {
        eventLoop.execute(() -> {});
      }
    } catch (RejectedExecutionException ignored) {
      // The loop has closed, and every call was ended before that.
    }
  }

  /**
   * Lets tasks from other threads gather without waking the loop, until {@link #wake}.
   *
   * <p>This keeps batches whole. When a batch of calls ends, their callbacks tend to make the next
   * calls. If the loop woke for the first of those, one batch would become many, each with its own
   * messages and syncs. So {@link CallbackExecutor} calls this before it starts a worker, and
   * {@code wake} is called:
   *
   * <ul>
   *   <li>by that worker, when it has run all callbacks;
   *   <li>by any thread that is about to block on the loop, in {@link #run} or in {@link
   *       GrpcClientRuntime};
   *   <li>by the executor's takeover timer, in case a callback is slow or blocks on something else.
   * </ul>
   *
   * <p>Whoever calls this must have set such a timer, because it is what bounds the delay.
   */
  void deferWakeups() {
    wakeupsDeferred = true;
  }

  /** Ends {@link #deferWakeups}, and has the loop run the tasks that gathered. */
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
