package io.quorate.bench.load;

import java.util.concurrent.CompletableFuture;

/** The work of a load. A lane of a closed loop has one call in flight at a time. */
public interface LoadTask {
  /** Completes with false if the operation lost a race, so that the next call continues it. */
  CompletableFuture<Boolean> call(int worker);
}
