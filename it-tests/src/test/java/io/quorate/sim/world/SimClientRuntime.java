package io.quorate.sim.world;

import io.quorate.client.internal.call.ClientRuntime;
import io.quorate.client.internal.quorum.Transport;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.pipelined.CachedTicket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * Gives the production SDK a simulated event loop, network and threads. Clients and nodes both use
 * it.
 */
class SimClientRuntime implements ClientRuntime {
  final World world;
  final SimProcess process;
  long userCodeNanos;

  /** The callbacks that wait, while they are held back. */
  private List<Runnable> heldCallbacks;

  SimClientRuntime(World world, SimProcess process) {
    this.world = world;
    this.process = process;
  }

  @Override
  public EventLoop loop() {
    return process;
  }

  @Override
  public Transport transport() {
    return world.network().transportFor(process);
  }

  @Override
  public long newParticipantId() {
    return world.timeline().random().nextLong();
  }

  @Override
  public Map<String, CachedTicket> ticketCache() {
    return world.conditions().newCache();
  }

  @Override
  public Executor userCode() {
    return task -> process.schedule(userCodeNanos, task);
  }

  @Override
  public Executor blockingCode() {
    return task -> {
      var unused =
          Fiber.spawn(
              process,
              () -> {
                task.run();
                return true;
              });
    };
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
