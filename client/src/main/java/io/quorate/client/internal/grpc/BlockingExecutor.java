package io.quorate.client.internal.grpc;

import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;

/** Gives each task a thread, up to a limit, and queues the rest. Idle threads end. */
final class BlockingExecutor implements Executor {
  private static final int MAX_THREADS = 256;
  private static final int MAX_QUEUED = 100_000;

  private final NamedThreadFactory threads;
  private final ExecutorService pool;
  private final Queue<Runnable> queue = new LinkedBlockingQueue<>(MAX_QUEUED);
  private final Semaphore idleSlots = new Semaphore(MAX_THREADS);

  BlockingExecutor(String name) {
    this.threads = new NamedThreadFactory(name);
    this.pool = threads.pool(Integer.MAX_VALUE); // The slots are the limit.
  }

  @Override
  public void execute(Runnable task) {
    if (!queue.offer(task)) {
      throw new RejectedExecutionException();
    }
    if (idleSlots.tryAcquire()) {
      pool.execute(this::work);
    }
  }

  /** The client is closed by now, so each task that is left ends at its next call. */
  void close() {
    pool.shutdown();
    if (!threads.join(Duration.ofSeconds(1))) {
      threads.interrupt();
      threads.join(Duration.ofSeconds(1));
    }
  }

  private void work() {
    // A task is queued before a slot is looked for, and a slot is freed before a last look at the
    // queue. So at least one side sees the other.
    do {
      for (Runnable task = queue.poll(); task != null; task = queue.poll()) {
        task.run();
      }
      idleSlots.release();
    } while (!queue.isEmpty() && idleSlots.tryAcquire());
  }
}
