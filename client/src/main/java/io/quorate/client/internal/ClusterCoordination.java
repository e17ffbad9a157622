package io.quorate.client.internal;

import io.quorate.client.Election;
import io.quorate.client.Lock;
import io.quorate.client.Quorate;
import io.quorate.client.Semaphore;
import io.quorate.client.internal.leases.Leases;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.lease.Terms;
import java.time.Duration;

/** Hands out locks, elections and semaphores. */
abstract class ClusterCoordination implements Quorate {
  final Caller caller;
  final Protocols protocols;

  ClusterCoordination(Caller caller, Protocols protocols) {
    this.caller = caller;
    this.protocols = protocols;
  }

  @Override
  public Lock lock(String name) {
    return lock(name, Terms.DEFAULT_LEASE);
  }

  @Override
  public Lock lock(String name, Duration lease) {
    return new ClusterSemaphore(bidder(name), Terms.lock(lease));
  }

  @Override
  public Semaphore semaphore(String name, int permits) {
    return semaphore(name, permits, Terms.DEFAULT_LEASE);
  }

  @Override
  public Semaphore semaphore(String name, int permits, Duration lease) {
    return new ClusterSemaphore(bidder(name), Terms.semaphore(permits, lease));
  }

  @Override
  public Election election(String name) {
    return election(name, Terms.DEFAULT_LEASE);
  }

  @Override
  public Election election(String name, Duration lease) {
    return new ClusterElection(bidder(name), protocols, Terms.election(lease));
  }

  /** For a gateway, whose callers renew their leases by themselves. */
  public RemoteLeases remoteLeases(String name) {
    return new RemoteLeases(bidder(name), protocols);
  }

  private Bidder bidder(String name) {
    return new Bidder(
        caller, protocols.shared(Leases.class, this::newLeases), Limits.checkName(name));
  }

  private Leases newLeases() {
    Leases leases =
        new Leases(
            protocols.loop(),
            protocols.participant(),
            protocols.watches(),
            protocols.cleanups(),
            caller.calls()::timeoutCause);
    protocols.loop().execute(() -> protocols.onClose(leases::close));
    return leases;
  }
}
