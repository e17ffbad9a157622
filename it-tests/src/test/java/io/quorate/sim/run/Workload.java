package io.quorate.sim.run;

import io.quorate.client.Quorate;
import io.quorate.sim.world.SimClient;
import java.util.concurrent.CompletableFuture;

/** Random calls of one kind at the public API, together with the check of what they returned. */
interface Workload {
  /** Makes one random call, and records it. The future fails if the call does. */
  CompletableFuture<?> call(SimClient client, Quorate quorate);

  /** Reads every object, so that a lost write shows. */
  CompletableFuture<?> readAll(SimClient client, Quorate quorate);

  CallHistory<?, ?> callHistory();

  /** Whether its calls are each one call of the SDK, as a gateway makes them. */
  default boolean runsInGateways() {
    return false;
  }

  /** Checks, when the run is over, what the history alone does not show. */
  default void check() {}
}
