package io.quorate.sim.world;

import io.quorate.client.Quorate;
import io.quorate.client.internal.Client;
import io.quorate.client.internal.quorum.Address;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** A host that runs the production SDK. A blocking call runs the world until it returns. */
public final class SimClient extends SimPlatform {
  private final Client quorate;

  SimClient(World world, String host, List<Address> endpoints) {
    super(world, new SimProcess(world.timeline(), host));

    this.quorate = Client.open(this, endpoints);
  }

  public Quorate quorate() {
    return quorate;
  }

  public Client client() {
    return quorate;
  }

  public SimProcess process() {
    return process;
  }

  public String host() {
    return process.host();
  }

  /** Sets how long users' operations take. */
  public void slowUserCode(Duration time) {
    userCodeNanos = time.toNanos();
  }

  /** Runs blocking calls beside everything else, as a thread of this client would. */
  public <T> CompletableFuture<T> spawn(Supplier<T> code) {
    return Fiber.spawn(process, code);
  }
}
