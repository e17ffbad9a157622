package io.quorate.bench.paxos;

import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/**
 * An event loop that stops the member as soon as a task throws. Netty and gRPC would log the
 * exception and go on, but a member that goes on after a failed disk or a broken invariant could
 * vote wrongly.
 */
record FailStopLoop(NettyLoop loop, Consumer<Throwable> stop) implements EventLoop {

  /** Runs the task at once if this is the loop's thread, and otherwise queues it. */
  void enter(Runnable task) {
    loop.runInLoop(guarded(task));
  }

  @Override
  public void execute(Runnable task) {
    loop.execute(guarded(task));
  }

  @Override
  public Cancellable schedule(long delayNanos, Runnable task) {
    return loop.schedule(delayNanos, guarded(task));
  }

  @Override
  public long nanoTime() {
    return loop.nanoTime();
  }

  @Override
  public long wallMicros() {
    return loop.wallMicros();
  }

  @Override
  public RandomGenerator random() {
    return loop.random();
  }

  private Runnable guarded(Runnable task) {
    return () -> {
      try {
        task.run();
      } catch (RuntimeException | Error e) {
        stop.accept(e);
      }
    };
  }
}
