package io.quorate.bench.load;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.runtime.Threads;
import java.util.concurrent.locks.LockSupport;

/** Times each call from when it was due, so that a stall counts against all the calls it delays. */
final class OpenLoop extends Load {
  private static final int MAX_IN_FLIGHT = 10_000;

  OpenLoop(Task task, Observer observer) {
    super(task, observer);
  }

  Load start(int lanes, int perSecond) {
    inFlight.incrementAndGet(); // The pacing thread itself.
    new Threads("bench-pace").newThread(() -> pace(lanes, perSecond)).start();
    return this;
  }

  private void pace(int lanes, int perSecond) {
    long origin = System.nanoTime();
    double interval = (double) SECONDS.toNanos(1) / perSecond;
    long sent = 0;
    while (!stopped) {
      long due = origin + (long) (sent * interval);
      long early = due - System.nanoTime();
      if (early > 0) {
        LockSupport.parkNanos(early);
      } else {
        send((int) (sent++ % lanes), due);
      }
    }
    inFlight.decrementAndGet();
  }

  private void send(int lane, long due) {
    if (inFlight.get() > MAX_IN_FLIGHT) {
      observer.failed(
          new IllegalStateException("the system is " + MAX_IN_FLIGHT + " calls behind"));
      return;
    }
    inFlight.incrementAndGet();
    var unused =
        call(lane)
            .whenComplete(
                (done, failure) -> {
                  if (failure == null) {
                    observer.succeeded(lane, due, System.nanoTime());
                  } else {
                    observer.failed(failure);
                  }
                  inFlight.decrementAndGet();
                });
  }
}
