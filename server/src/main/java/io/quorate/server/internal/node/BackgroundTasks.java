package io.quorate.server.internal.node;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.maintenance.LeaseReaper;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.server.internal.maintenance.LeaseMaintenance;
import io.quorate.server.internal.maintenance.MemberClocks;
import io.quorate.server.internal.maintenance.ObjectMaintenance;
import io.quorate.server.internal.maintenance.QueueReaper;
import io.quorate.server.internal.maintenance.TypeMaintenance;
import io.quorate.server.internal.membership.Membership;
import io.quorate.server.internal.membership.MembershipStore;
import io.quorate.server.internal.repair.AntiEntropy;
import io.quorate.server.internal.session.ReplicaServer;
import java.time.Duration;
import java.util.List;

/** All that a node does by itself, with a participant of its own. It belongs to the loop. */
public final class BackgroundTasks {
  /** How long a tombstone stays. Half of it outlasts the receipts of its last change. */
  public static final Duration DEFAULT_GRACE = Duration.ofMinutes(1);

  private final Membership membership;
  private final AntiEntropy repair;
  private final MemberClocks clocks;
  private final ObjectMaintenance maintenance;
  private Runnable rosterObserver = () -> {};
  private boolean closed;

  private BackgroundTasks(
      ClientContext context,
      ReplicaServer replicaServer,
      Configuration seedList,
      MembershipStore store,
      Duration grace) {
    EventLoop loop = context.loop();
    Participant participant = context.participant();
    membership = new Membership(context, replicaServer, seedList, store);
    repair = new AntiEntropy(context, replicaServer, membership);
    BackgroundCalls calls = new BackgroundCalls(loop, participant);
    LeaseReaper leases = new LeaseReaper(calls);
    List<TypeMaintenance> duties =
        List.of(membership, new LeaseMaintenance(leases), new QueueReaper(calls, leases));
    clocks = new MemberClocks(context, replicaServer, store::warn);
    maintenance =
        new ObjectMaintenance(
            context, replicaServer, duties, clocks, NANOSECONDS.toMicros(grace.toNanos()));
  }

  /**
   * Starts it.
   *
   * @param context of a client whose endpoints are the listed nodes
   */
  public static BackgroundTasks start(
      ClientContext context,
      ReplicaServer replicaServer,
      Configuration seedList,
      MembershipStore store,
      Duration grace) {
    BackgroundTasks backgroundTasks =
        new BackgroundTasks(context, replicaServer, seedList, store, grace);
    replicaServer.readThrough(context::readThrough);
    replicaServer.onStored(backgroundTasks.maintenance::onStored);
    replicaServer.enableHandoffs(context.loop());
    replicaServer.useWallClock(context.loop()::wallMicros);
    replicaServer.onConfigurationPushed(backgroundTasks.membership::onConfigurationPushed);
    replicaServer.onChange(backgroundTasks::onNodeChanged);
    context.replicas().onDiscoveryChange(backgroundTasks::onPeersChanged);
    context.onClose(backgroundTasks::close);
    backgroundTasks.clocks.start();
    backgroundTasks.onNodeChanged();
    backgroundTasks.onPeersChanged();
    return backgroundTasks;
  }

  public ReplicaProto.Lag lag() {
    return repair.lag();
  }

  /** How far this node's clock is ahead of the members' median. Any thread may call this. */
  public long clockSkewMicros() {
    return clocks.skewMicros();
  }

  /** Names who else to tell when members may have come into reach, or gone out of it. */
  public void onRosterChange(Runnable observer) {
    rosterObserver = observer;
  }

  private void onNodeChanged() {
    if (!closed) {
      repair.onNodeChanged();
      maintenance.onNodeChanged();
    }
  }

  private void onPeersChanged() {
    membership.advanceSoon();
    repair.onPeersChanged();
    clocks.onPeersChanged();
    rosterObserver.run();
  }

  private void close() {
    closed = true;
    membership.close();
    repair.stop();
    clocks.stop();
    maintenance.stop();
  }
}
