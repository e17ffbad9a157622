package io.quorate.sim.world;

import io.quorate.client.Quorate;
import io.quorate.client.internal.Client;
import io.quorate.client.internal.Platform;
import io.quorate.client.internal.quorum.Address;
import io.quorate.client.internal.quorum.Network;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.pipelined.KeptTicket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/** A host that runs the production SDK. A blocking call runs the world until it returns. */
public final class SimClient implements Platform {
  private final World world;
  private final SimProcess process;

  private final Quorate quorate;
  private long userCodeNanos;

  SimClient(World world, String host, List<Address> endpoints) {
    this.world = world;
    this.process = new SimProcess(world.timeline(), host);

    this.quorate = Client.open(this, endpoints);
  }

  public Quorate quorate() {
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

  @Override
  public Loop loop() {
    return process;
  }

  @Override
  public Network network() {
    return world.network().seenFrom(process);
  }

  @Override
  public long newParticipantId() {
    return world.timeline().random().nextLong();
  }

  @Override
  public Map<String, KeptTicket> keptTickets() {
    return world.weather().newCache();
  }

  @Override
  public Executor userCode() {
    return task -> process.schedule(userCodeNanos, task);
  }

  @Override
  public Executor callbacks() {
    return process;
  }

  @Override
  public void await(CompletableFuture<?> future) {
    if (Thread.currentThread() instanceof Fiber fiber) {
      fiber.await(future);
    } else {
      world.await(future);
    }
  }

  @Override
  public void shutDown(Runnable lastTask) {
    process.execute(lastTask);
  }
}
