package io.quorate.client.internal.grpc;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.CoalescedTask;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs users' code away from the loop. One worker takes a whole batch of tasks, which costs one
 * hand-over. When a task has had to wait, because the one before it is slow or blocks, another
 * worker takes over the queue.
 *
 * <p>Each task belongs to a call that was admitted, which is what bounds the queue.
 */
final class CallbackExecutor implements Executor {
  private static final Logger LOG = LoggerFactory.getLogger(CallbackExecutor.class);

  /**
   * How long a task may wait before another worker starts. A timer shorter than the kernel's tick
   * has to be programmed into the hardware at each sleep of the loop, which costs a tenth of a busy
   * client's processor time. So the short one is used only after a task has had to wait.
   */
  private static final long TAKEOVER_NANOS = MILLISECONDS.toNanos(16);

  private static final long SHORT_TAKEOVER_NANOS = MILLISECONDS.toNanos(2);
  private static final int SHORT_TAKEOVERS = 100;
  private static final int MAX_THREADS = 4096;

  private final NettyLoop loop;
  private final NamedThreadFactory threads;
  private final ExecutorService pool;
  private final CoalescedTask dispatch;
  private final Queue<Runnable> queue = new ConcurrentLinkedQueue<>();
  private final AtomicLong taken = new AtomicLong();
  private final AtomicInteger running = new AtomicInteger();

  /**
   * The worker that is responsible for the queue. Those it replaced help until the queue is empty.
   */
  private final AtomicReference<@Nullable Runnable> activeWorker = new AtomicReference<>();

  // Only the loop touches these.
  private long added;

  private @Nullable Cancellable takeoverTimer;
  private int shortTakeoversLeft;

  CallbackExecutor(NettyLoop loop, String name) {
    this.loop = loop;
    this.dispatch = new CoalescedTask(loop, this::ensureWorker);
    this.threads = new NamedThreadFactory(name);
    this.pool = threads.pool(MAX_THREADS);
  }

  /** Call this on the loop. */
  @Override
  public void execute(Runnable task) {
    queue.add(task);
    added++;
    dispatch.request();
  }

  /** Runs what is queued on the calling thread, since every worker may be stuck. */
  void drain() {
    for (Runnable task = queue.poll(); task != null; task = queue.poll()) {
      taken.incrementAndGet();
      try {
        task.run();
      } catch (RuntimeException e) {
        LOG.error("A task failed", e);
      }
    }
  }

  /** Lets running tasks finish for a while, and then interrupts them. */
  void close(Duration grace) {
    queue.clear();
    pool.shutdown();
    if (!threads.join(grace)) {
      threads.interrupt();
      threads.join(Duration.ofSeconds(1));
    }
  }

  private void ensureWorker() {
    startTakeoverTimer();
    if (activeWorker.get() == null) {
      // The takeover timer is set, as deferWakeups requires.
      loop.deferWakeups();
      startWorker();
    }
  }

  /** Starts another worker if a task that is queued now is still waiting when the timer fires. */
  private void startTakeoverTimer() {
    if (takeoverTimer != null) {
      return;
    }
    long due = added;
    takeoverTimer =
        loop.schedule(
            shortTakeoversLeft > 0 ? SHORT_TAKEOVER_NANOS : TAKEOVER_NANOS,
            () -> {
              shortTakeoversLeft = Math.max(0, shortTakeoversLeft - 1);
              takeoverTimer = null;
              loop.wake();
              if (taken.get() < due) {
                // A worker that has not begun only lacks a processor, and more workers would not
                // help.
                shortTakeoversLeft = running.get() > 0 ? SHORT_TAKEOVERS : shortTakeoversLeft;
                startWorker();
              }
              if (!queue.isEmpty()) {
                startTakeoverTimer();
              }
            });
  }

  /** With no worker at work, the timer would wake the loop for nothing. */
  private void cancelTakeoverTimerIfIdle() {
    if (takeoverTimer != null && activeWorker.get() == null && queue.isEmpty()) {
      takeoverTimer.cancel();
      takeoverTimer = null;
      shortTakeoversLeft = Math.max(0, shortTakeoversLeft - 1);
      loop.wake();
    }
  }

  private void startWorker() {
    Runnable worker = new Worker();
    activeWorker.set(worker);
    try {
      pool.execute(worker);
    } catch (RejectedExecutionException allBusy) {
      activeWorker.set(null);
    }
  }

  private final class Worker implements Runnable {
    @Override
    public void run() {
      do {
        running.incrementAndGet();
        drain();
        running.decrementAndGet();
        // The loop adds a task and then looks for a worker. We step down and then look for a task.
        // So at least one side sees the other.
        activeWorker.compareAndSet(this, null);
      } while (!queue.isEmpty() && activeWorker.compareAndSet(null, this));
      loop.execute(CallbackExecutor.this::cancelTakeoverTimerIfIdle);
      loop.wake();
    }
  }
}
