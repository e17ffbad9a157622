package io.quorate.bench.load;

/** Hears of each operation's end, on whatever thread that happens. Times are of nanoTime. */
public interface Observer {
  void succeeded(int lane, long start, long end);

  void failed(Throwable failure);
}
