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

/** A host that runs the production SDK. A blocking call runs the world until it returns. */
public final class SimClient implements Platform {
  private final World world;
  private final SimProcess process;
  private final long participant;
  private final Quorate quorate;
  private long userCodeNanos;

  SimClient(World world, String host, List<Address> endpoints) {
    this.world = world;
    this.process = new SimProcess(world.timeline(), host);
    this.participant = world.timeline().random().nextLong();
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
    return participant;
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
    world.await(future);
  }

  @Override
  public void shutDown(Runnable lastTask) {
    process.execute(lastTask);
  }
}
