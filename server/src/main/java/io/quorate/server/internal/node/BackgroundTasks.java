package io.quorate.server.internal.node;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.server.internal.maintenance.MemberClocks;
import io.quorate.server.internal.maintenance.ObjectMaintenance;
import io.quorate.server.internal.membership.Membership;
import io.quorate.server.internal.membership.MembershipStore;
import io.quorate.server.internal.repair.AntiEntropy;
import io.quorate.server.internal.replica.NodeStatus;
import io.quorate.server.internal.session.NodeServices;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Wires together all that a node does of its own accord: membership, repair, and the maintenance of
 * objects. They share the gateway's client. This class has no I/O or threads, so the simulator runs
 * it as it is. It belongs to the loop.
 */
public final class BackgroundTasks implements NodeServices {
  /** How long a tombstone stays. Half of this time outlasts the receipts of its last change. */
  public static final Duration DEFAULT_GRACE = Duration.ofMinutes(1);

  private final ClientContext context;
  private final NodeStatus status;
  private final Membership membership;
  private final AntiEntropy repair;
  private final MemberClocks clocks;
  private final ObjectMaintenance maintenance;
  private boolean closed;

  /**
   * Creates the tasks, which do nothing until they are started.
   *
   * @param context of a client whose endpoints are the nodes of the seed list
   */
  public BackgroundTasks(
      ClientContext context,
      NodeStatus status,
      Configuration seedList,
      MembershipStore store,
      Duration grace) {
    this.context = context;
    this.status = status;
    this.membership = new Membership(context, status, seedList, store);
    this.repair = new AntiEntropy(context, status, membership);
    this.clocks = new MemberClocks(context, status, store::warn);
    long graceMicros = NANOSECONDS.toMicros(grace.toNanos());
    this.maintenance =
        new ObjectMaintenance(context, status, clocks, graceMicros, membership::onProposalStored);
  }

  /**
   * Runs the tasks until the client closes.
   *
   * @param peerObserver runs whenever members may have come into reach, or gone out of it
   */
  public void start(Runnable peerObserver) {
    status.onStored(maintenance::onStored);
    status.onChange(this::onNodeChanged);
    context.replicas().onDiscoveryChange(() -> onPeersChanged(peerObserver));
    context.onClose(this::close);
    membership.start();
    clocks.start();
    onNodeChanged();
    onPeersChanged(peerObserver);
  }

  @Override
  public void readThrough(CellKind kind, String name, Consumer<Optional<Cell>> then) {
    context.readThrough(kind, name, then);
  }

  @Override
  public void onConfigurationPushed(Configuration configuration) {
    membership.onConfigurationPushed(configuration);
  }

  @Override
  public ReplicaProto.Lag lag() {
    return repair.lag();
  }

  /** How far this node's clock is ahead of the members' median. Any thread may call this. */
  public long clockSkewMicros() {
    return clocks.skewMicros();
  }

  private void onNodeChanged() {
    if (!closed) {
      repair.onNodeChanged();
      maintenance.onNodeChanged();
    }
  }

  private void onPeersChanged(Runnable observer) {
    membership.advanceSoon();
    repair.onPeersChanged();
    clocks.onPeersChanged();
    observer.run();
  }

  private void close() {
    closed = true;
    membership.close();
    repair.stop();
    clocks.stop();
    maintenance.stop();
  }
}
