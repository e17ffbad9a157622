package io.quorate.bench.load;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.grpc.NamedThreadFactory;
import java.util.concurrent.locks.LockSupport;

/**
 * A load that makes calls at a fixed rate. It times each call from when it was due, so that a stall
 * counts against all the calls that it delays.
 */
final class OpenLoop extends LoadGenerator {
  private static final int MAX_IN_FLIGHT = 10_000;

  OpenLoop(LoadTask task, LoadObserver observer) {
    super(task, observer);
  }

  LoadGenerator start(int workers, int perSecond) {
    inFlight.incrementAndGet(); // The pacing thread counts as a call, so that close waits for it.
    new NamedThreadFactory("bench-pace").newThread(() -> pace(workers, perSecond)).start();
    return this;
  }

  private void pace(int workers, int perSecond) {
    long origin = System.nanoTime();
    double interval = (double) SECONDS.toNanos(1) / perSecond;
    long sent = 0;
    while (!stopped) {
      long due = origin + (long) (sent * interval);
      long early = due - System.nanoTime();
      if (early > 0) {
        LockSupport.parkNanos(early);
      } else {
        send((int) (sent++ % workers), due);
      }
    }
    inFlight.decrementAndGet();
  }

  private void send(int worker, long due) {
    if (inFlight.get() > MAX_IN_FLIGHT) {
      observer.failed(
          new IllegalStateException("the system is " + MAX_IN_FLIGHT + " calls behind"));
      return;
    }
    inFlight.incrementAndGet();
    var unused =
        call(worker)
            .whenComplete(
                (done, failure) -> {
                  if (failure == null) {
                    observer.succeeded(worker, due, System.nanoTime());
                  } else {
                    observer.failed(failure);
                  }
                  inFlight.decrementAndGet();
                });
  }
}
