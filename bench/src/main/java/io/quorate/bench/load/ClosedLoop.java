package io.quorate.bench.load;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A load in which each worker makes its next call when its previous one has ended. It has no
 * threads of its own: each call is made from the callback of the one before.
 */
final class ClosedLoop extends LoadGenerator {
  /** Without a pause, calls that fail at once would take the processor from a recovering node. */
  private static final Executor AFTER_ERROR =
      CompletableFuture.delayedExecutor(10, MILLISECONDS, ForkJoinPool.commonPool());

  ClosedLoop(LoadTask task, LoadObserver observer) {
    super(task, observer);
  }

  LoadGenerator start(int workers) {
    inFlight.set(workers);
    for (int worker = 0; worker < workers; worker++) {
      new Worker(worker).begin();
    }
    return this;
  }

  private final class Worker implements BiConsumer<Boolean, @Nullable Throwable> {
    private final int index;
    private long start;

    Worker(int index) {
      this.index = index;
    }

    void begin() {
      start = System.nanoTime();
      next();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The worker handles both outcomes.
    private void next() {
      if (stopped) {
        inFlight.decrementAndGet();
        return;
      }
      CompletableFuture<Boolean> call = call(index);
      if (call.isDone()) {
        // A run of such calls would otherwise overflow the stack.
        ForkJoinPool.commonPool().execute(() -> call.whenComplete(this));
      } else {
        call.whenComplete(this);
      }
    }

    @Override
    public void accept(Boolean done, @Nullable Throwable failure) {
      if (failure != null) {
        observer.failed(failure);
        AFTER_ERROR.execute(this::begin);
        return;
      }
      if (done) {
        long now = System.nanoTime();
        observer.succeeded(index, start, now);
        start = now;
      }
      next();
    }
  }
}
