package io.quorate.bench.load;

/**
 * Is told when each operation of a load ends, on whatever thread that happens. Times are those of
 * {@link System#nanoTime}.
 */
public interface LoadObserver {
  void succeeded(int worker, long start, long end);

  void failed(Throwable failure);
}
