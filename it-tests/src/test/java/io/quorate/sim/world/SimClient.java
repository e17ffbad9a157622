package io.quorate.sim.world;

import io.quorate.client.Quorate;
import io.quorate.client.Routing;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.wire.Address;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * A simulated host that runs the production SDK. A blocking call runs the world until it returns.
 */
public final class SimClient extends SimClientRuntime {
  private final QuorateClient quorate;

  SimClient(World world, SimProcess process, List<Address> endpoints, Routing routing) {
    super(world, process);
    this.quorate = QuorateClient.open(this, endpoints, routing);
  }

  public Quorate quorate() {
    return quorate;
  }

  public QuorateClient client() {
    return quorate;
  }

  public SimProcess process() {
    return process;
  }

  public String host() {
    return process.host();
  }

  /** Sets how long users' operations take. */
  public void setUserCodeDuration(Duration time) {
    userCodeNanos = time.toNanos();
  }

  /** Runs blocking calls beside everything else, as a thread of this client would. */
  public <T> CompletableFuture<T> spawn(Supplier<T> code) {
    return Fiber.spawn(process, code);
  }
}
