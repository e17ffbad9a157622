package io.quorate.server.internal.session;

import io.quorate.client.UnavailableException;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.helper.Helper;
import io.quorate.server.internal.replica.NodeStatus;
import io.quorate.server.internal.watch.SubscriberIndex;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Opens a {@link ReplicaSession} for each stream to the node's replica, and keeps the sessions in
 * step with the {@link NodeStatus}. It belongs to the loop.
 */
public final class ReplicaServer {
  private final EventLoop loop;
  private final NodeStatus status;
  private final SubscriberIndex subscribers;
  private final NodeServices services;
  private final @Nullable Helper helper;
  private final ControlRequests controlRequests;

  /** Invariant: empty while the node has no replica. */
  private final Set<ReplicaSession> sessions = new LinkedHashSet<>();

  /** One for each replica, because a failed disk never reports the end of its writes. */
  private WriteBackpressure backpressure;

  /** Invariant: all that the sessions have queued was asked for in this epoch. */
  private long epoch;

  /** Without a helper, clients perform all their calls by themselves. */
  public ReplicaServer(
      EventLoop loop,
      NodeStatus status,
      SubscriberIndex subscribers,
      NodeServices services,
      @Nullable Helper helper) {
    this.helper = helper;
    this.loop = loop;
    this.status = status;
    this.subscribers = subscribers;
    this.services = services;
    this.controlRequests = new ControlRequests(loop, status, services);
    this.backpressure = new WriteBackpressure(loop);
    this.epoch = status.epoch();
    status.onChange(this::onStatusChanged);
    status.onStored(subscribers::onStored);
    if (helper != null) {
      loop.execute(
          () -> helper.onInfoChanged(() -> sessions.forEach(ReplicaSession::describeNode)));
    }
  }

  /** Starts a session. While the disk is out of service, it is closed at once with the reason. */
  public ReplicaSession open(ReplicaSession.Stream stream) {
    loop.checkInLoop();
    ReplicaSession session =
        new ReplicaSession(
            loop, status, this, controlRequests, backpressure, subscribers, helper, stream);
    String diskFailure = status.diskFailure();
    if (diskFailure != null) {
      session.close(diskFailure);
    } else {
      sessions.add(session);
      session.describeNode();
    }
    return session;
  }

  /**
   * The node's description with its lag, which changes too often to be sent to every session.
   *
   * @throws UnavailableException while the disk is out of service
   */
  public NodeInfo describe() {
    String diskFailure = status.diskFailure();
    if (diskFailure != null) {
      throw new UnavailableException(diskFailure);
    }
    return status.node().toBuilder().setLag(services.lag()).build();
  }

  /** The node's description for a stream. */
  NodeInfo description() {
    return helper == null
        ? status.node()
        : status.node().toBuilder().setHelper(helper.info()).build();
  }

  /** Passes it on in a task of its own, because a new epoch resets the calling session. */
  void onConfigurationPushed(Configuration configuration) {
    loop.execute(() -> services.onConfigurationPushed(configuration));
  }

  void remove(ReplicaSession session) {
    sessions.remove(session);
  }

  private void onStatusChanged() {
    String diskFailure = status.diskFailure();
    if (diskFailure != null) {
      backpressure = new WriteBackpressure(loop);
      List.copyOf(sessions).forEach(session -> session.close(diskFailure));
      Invariant.check(sessions.isEmpty(), "no session outlives its replica");
    }
    if (epoch != status.epoch()) {
      epoch = status.epoch();
      sessions.forEach(ReplicaSession::dropAll);
    }
    sessions.forEach(ReplicaSession::describeNode);
  }
}
