package io.quorate.client.internal.grpc;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.util.concurrent.FastThreadLocalThread;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;

/** Makes named daemon threads, and can wait until all of them have really ended. */
public final class NamedThreadFactory implements ThreadFactory {
  private final String name;
  private final Set<Thread> made = ConcurrentHashMap.newKeySet();
  private final AtomicInteger count = new AtomicInteger();

  public NamedThreadFactory(String name) {
    this.name = name;
  }

  @Override
  public Thread newThread(Runnable task) {
    made.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
    // Netty's buffer pools keep a cache only for threads of this class.
    Thread thread = new FastThreadLocalThread(task, name + "-" + count.incrementAndGet());
    thread.setDaemon(true);
    made.add(thread);
    return thread;
  }

  /** A pool whose threads end when idle. It rejects a task if all {@code maxThreads} are busy. */
  ExecutorService pool(int maxThreads) {
    return new ThreadPoolExecutor(0, maxThreads, 10, SECONDS, new SynchronousQueue<>(), this);
  }

  /** Waits for all threads but the caller's, and returns whether they ended in time. */
  public boolean join(Duration timeout) {
    long deadline = System.nanoTime() + timeout.toNanos();
    boolean interrupted = Thread.interrupted();
    boolean ended = true;
    for (Thread thread : others()) {
      try {
        NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
      } catch (InterruptedException e) {
        interrupted = true;
      }
      ended &= !thread.isAlive();
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    return ended;
  }

  void interrupt() {
    others().forEach(Thread::interrupt);
  }

  private List<Thread> others() {
    return made.stream().filter(thread -> !thread.equals(Thread.currentThread())).toList();
  }
}
