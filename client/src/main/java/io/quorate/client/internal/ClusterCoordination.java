package io.quorate.client.internal;

import io.quorate.client.Election;
import io.quorate.client.Lock;
import io.quorate.client.Quorate;
import io.quorate.client.Semaphore;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.lock.GatewayLeases;
import io.quorate.client.internal.lock.LeaseAcquirer;
import io.quorate.client.internal.lock.LeaseManager;
import io.quorate.client.internal.lock.ReplicatedElection;
import io.quorate.client.internal.lock.ReplicatedSemaphore;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import java.time.Duration;

/** Hands out locks, elections and semaphores. */
public abstract class ClusterCoordination implements Quorate {
  public final CallExecutor caller;
  public final ClientContext context;

  ClusterCoordination(CallExecutor caller, ClientContext context) {
    this.caller = caller;
    this.context = context;
  }

  @Override
  public Lock lock(String name) {
    return lock(name, LeaseSpec.DEFAULT_LEASE);
  }

  @Override
  public Lock lock(String name, Duration lease) {
    return new ReplicatedSemaphore(acquirer(name), LeaseSpec.lock(lease));
  }

  @Override
  public Semaphore semaphore(String name, int permits) {
    return semaphore(name, permits, LeaseSpec.DEFAULT_LEASE);
  }

  @Override
  public Semaphore semaphore(String name, int permits, Duration lease) {
    return new ReplicatedSemaphore(acquirer(name), LeaseSpec.semaphore(permits, lease));
  }

  @Override
  public Election election(String name) {
    return election(name, LeaseSpec.DEFAULT_LEASE);
  }

  @Override
  public Election election(String name, Duration lease) {
    return new ReplicatedElection(acquirer(name), context, LeaseSpec.election(lease));
  }

  /** For a gateway, whose callers renew their leases by themselves. */
  public GatewayLeases remoteLeases(String name) {
    return new GatewayLeases(acquirer(name), context);
  }

  private LeaseAcquirer acquirer(String name) {
    return new LeaseAcquirer(
        caller, context.shared(LeaseManager.class, this::newLeases), ObjectNames.checkName(name));
  }

  private LeaseManager newLeases() {
    LeaseManager leases =
        new LeaseManager(
            context.loop(),
            context.participant(),
            context.watches(),
            context.cleanups(),
            caller.calls()::timeoutCause);
    context.loop().execute(() -> context.onClose(leases::close));
    return leases;
  }
}
