package io.quorate.sim.world;

import io.quorate.client.internal.Platform;
import io.quorate.client.internal.quorum.Network;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.pipelined.KeptTicket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/** What the production SDK takes from the world, for a client or for a node's own use. */
class SimPlatform implements Platform {
  final World world;
  final SimProcess process;
  long userCodeNanos;

  /** The callbacks that wait, while they are held back. */
  private List<Runnable> heldCallbacks;

  SimPlatform(World world, SimProcess process) {
    this.world = world;
    this.process = process;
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
    return task -> {
      if (heldCallbacks == null) {
        process.execute(task);
      } else {
        heldCallbacks.add(task);
      }
    };
  }

  /** Keeps users' futures from being completed, as busy worker threads would. */
  public void holdCallbacks() {
    heldCallbacks = new ArrayList<>();
  }

  public void releaseCallbacks() {
    heldCallbacks.forEach(process::execute);
    heldCallbacks = null;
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
  public void shutDown(Supplier<CompletableFuture<?>> lastTask) {
    process.execute(
        () -> {
          var unused = lastTask.get();
        });
  }
}
