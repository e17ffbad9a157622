package io.quorate.bench.paxos;

import io.quorate.client.internal.runtime.NettyLoop;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/**
 * A loop on which a task that throws is the last one. Netty and gRPC would log it and go on, and a
 * member that goes on after a failed disk or a broken invariant could vote wrongly.
 */
final class FailStop implements Loop {
  private final NettyLoop loop;
  private final Consumer<Throwable> stop;

  FailStop(NettyLoop loop, Consumer<Throwable> stop) {
    this.loop = loop;
    this.stop = stop;
  }

  /** Runs the task at once if this is the loop's thread, and otherwise queues it. */
  void enter(Runnable task) {
    loop.enter(guarded(task));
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
