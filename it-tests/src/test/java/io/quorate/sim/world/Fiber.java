package io.quorate.sim.world;

import io.quorate.construction.internal.loop.Cancellable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/**
 * Runs blocking code in a simulated process. It has a thread of its own for its stack, but runs
 * only while the world's thread waits for it, so a run stays deterministic.
 */
final class Fiber extends Thread {
  /** Unwinds the stack of a fiber whose process has been killed. */
  private static final class Killed extends Error {
    Killed() {
      super(null, null, false, false);
    }
  }

  private final SimProcess process;
  private final Runnable code;
  private final Semaphore mayRun = new Semaphore(0);
  private final Semaphore hasYielded = new Semaphore(0);
  private Cancellable onKill;
  private boolean finished;

  private Fiber(SimProcess process, Runnable code) {
    super("fiber");
    this.process = process;
    this.code = code;
    setDaemon(true);
  }

  static <T> CompletableFuture<T> spawn(SimProcess process, Supplier<T> code) {
    CompletableFuture<T> result = new CompletableFuture<>();
    Fiber fiber =
        new Fiber(
            process,
            () -> {
              CompletableFuture<T> ran = CompletableFuture.supplyAsync(code, Runnable::run);
              // The result is completed on the world's thread, and never if the process is killed.
              process.execute(
                  () -> {
                    var unused =
                        ran.handle(
                            (value, failure) ->
                                failure == null
                                    ? result.complete(value)
                                    : result.completeExceptionally(failure));
                  });
            });
    process.execute(
        () -> {
          fiber.onKill = process.onKill(fiber::proceed);
          fiber.start();
          fiber.proceed();
        });
    return result;
  }

  @Override
  public void run() {
    mayRun.acquireUninterruptibly();
    code.run();
    finished = true;
    hasYielded.release();
  }

  /** Called by the fiber: lets the world go on until the future is complete. */
  void await(CompletableFuture<?> future) {
    if (process.isAlive()) {
      var unused = future.whenComplete((value, failure) -> process.execute(this::proceed));
      hasYielded.release();
      mayRun.acquireUninterruptibly();
    }
    if (!process.isAlive()) {
      throw new Killed();
    }
  }

  private void proceed() {
    mayRun.release();
    hasYielded.acquireUninterruptibly();
    if (finished) {
      onKill.cancel();
    }
  }
}
