package io.quorate.faults;

import io.quorate.client.internal.grpc.NamedThreadFactory;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicLong;

/** Repeats a step on a thread of its own until closed. Whatever the step throws fails the test. */
final class LoadThread implements AutoCloseable {
  private static final int STEPS_OF_PROGRESS = 20;

  private final String name;
  private final AtomicLong steps = new AtomicLong();
  private final CompletableFuture<Void> ended;
  private volatile boolean closed;

  LoadThread(String name, Runnable step) {
    this.name = name;
    this.ended =
        CompletableFuture.runAsync(
            () -> {
              while (!closed) {
                step.run();
                steps.incrementAndGet();
                Await.pause(Duration.ofMillis(2));
              }
            },
            task -> new NamedThreadFactory(name).newThread(task).start());
  }

  long steps() {
    return steps.get();
  }

  void rethrow() {
    try {
      ended.getNow(null);
    } catch (CompletionException e) {
      throw new AssertionError(name + " failed: " + e.getCause(), e.getCause());
    }
  }

  void awaitProgress() {
    long goal = steps() + STEPS_OF_PROGRESS;
    Await.until(name + " goes on", () -> ended.isDone() || steps() >= goal);
    rethrow();
  }

  /** Begins no more steps. */
  void stop() {
    closed = true;
  }

  @Override
  public void close() {
    stop();
    ended.join();
  }
}
