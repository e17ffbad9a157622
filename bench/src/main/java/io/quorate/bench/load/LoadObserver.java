package io.quorate.bench.load;

/** Hears of each operation's end, on whatever thread that happens. Times are of nanoTime. */
public interface LoadObserver {
  void succeeded(int worker, long start, long end);

  void failed(Throwable failure);
}
