package io.quorate.bench.load;

import java.util.concurrent.CompletableFuture;

/**
 * The operation that a load repeats. A load has numbered workers, which are not threads. In a
 * closed loop each worker has one call in flight at a time.
 */
public interface LoadTask {
  /**
   * Makes one call. The future holds true if that finished an operation, and false if it lost a
   * race, in which case the worker's next call counts as part of the same operation.
   */
  CompletableFuture<Boolean> call(int worker);
}
