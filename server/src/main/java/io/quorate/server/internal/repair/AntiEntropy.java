package io.quorate.server.internal.repair;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_STRANGER;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.AckPolicy;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.membership.Membership;
import io.quorate.server.internal.replica.NodeStatus;
import io.quorate.server.internal.replica.Replica;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Brings a node's replica up to date, in rounds. A round runs a {@link PeerSync} with one member
 * after another, until they and the node itself are a majority, which has all that was
 * acknowledged. In a joint epoch, one such round is the copy that each of the next members has to
 * make.
 */
public final class AntiEntropy implements PeerSync.Listener {
  private static final long RETRY_NANOS = MILLISECONDS.toNanos(500);
  private static final long MIN_PAUSE_NANOS = SECONDS.toNanos(30);

  /** The pause after a round is this many times as long as the round took, up to an hour. */
  private static final int PAUSE_FACTOR = 50;

  private static final long MAX_PAUSE_NANOS = SECONDS.toNanos(3600);

  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private final ClientContext context;
  private final NodeStatus status;
  private final Membership membership;
  private final DeadlineTimer timer;
  private final Set<Long> syncedPeers = new HashSet<>();

  /** Null while the node has nothing to copy or repair. */
  private @Nullable SyncMode mode;

  private long epoch;
  private @Nullable PeerSync running;
  private Cancellable takingFloor = Cancellable.NOTHING;
  private long source;
  private long roundStartedAt;
  private long reachable;
  private long fetched;

  /** Whether something has happened since the last round that could have left the node behind. */
  private boolean maybeBehind = true;

  public AntiEntropy(ClientContext context, NodeStatus status, Membership membership) {
    this.loop = context.loop();
    this.replicas = context.replicas();
    this.context = context;
    this.status = status;
    this.membership = membership;
    this.timer = new DeadlineTimer(loop, this::proceed);
  }

  public ReplicaProto.Lag lag() {
    return ReplicaProto.Lag.newBuilder()
        .setCells(running == null ? 0 : running.lag())
        .setComparing(maybeBehind && mode != null)
        .setFetched(fetched)
        .build();
  }

  /** To be called within the change, so that no copy goes on for a moment after its epoch. */
  public void onNodeChanged() {
    SyncMode wanted = wantedMode();
    if (!Objects.equals(wanted, mode) || status.epoch() != epoch) {
      stop();
      mode = wanted;
      epoch = status.epoch();
      maybeBehind = true;
    }
    if (maybeBehind) {
      timer.fireNoLaterThan(loop.nanoTime());
    }
  }

  /**
   * Starts a round when a member comes back into reach. It may have been this node that was cut
   * off, in which case it has missed writes.
   */
  public void onPeersChanged() {
    long now = sources().count();
    if (now > reachable) {
      maybeBehind = true;
      timer.fireNoLaterThan(loop.nanoTime());
    }
    reachable = now;
  }

  public void stop() {
    if (running != null) {
      running.cancel();
      running = null;
    }
    takingFloor.cancel();
    timer.cancel();
    syncedPeers.clear();
    mode = null;
  }

  @Override
  public void onFetched() {
    fetched++;
  }

  @Override
  public void onEnd(boolean complete) {
    running = null;
    if (complete) {
      syncedPeers.add(source);
    }
    timer.fireNoLaterThan(loop.nanoTime() + (complete ? 0 : RETRY_NANOS));
  }

  private @Nullable SyncMode wantedMode() {
    NodeInfo self = status.node();
    Configuration present = self.getConfiguration();
    Replica replica = status.replica();
    if (replica == null || self.getStanding() == STANDING_STRANGER) {
      return null;
    }
    if (MemberList.contains(present.getNextList(), self) && self.getCopied() < present.getEpoch()) {
      return new SyncMode.JointCopy(replica);
    }
    boolean settled = self.getStanding() == STANDING_SERVING && present.getNextCount() == 0;
    return settled ? new SyncMode.Repair(replica, context.backgroundCalls()) : null;
  }

  private void proceed() {
    if (mode == null || running != null) {
      return;
    }
    if (membership.wantsEarlyVote()) {
      takeFloor(mode);
      return;
    }
    if (syncedPeers.isEmpty()) {
      roundStartedAt = loop.nanoTime();
    }
    NodeInfo self = status.node();
    List<Member> members = self.getConfiguration().getMembersList();
    int own = self.getStanding() == STANDING_SERVING && MemberList.contains(members, self) ? 1 : 0;
    List<Long> open = sources().filter(incarnation -> !syncedPeers.contains(incarnation)).toList();
    if (syncedPeers.size() + own > members.size() / 2) {
      finishRound(mode);
    } else if (!open.isEmpty()) {
      source = open.get(loop.random().nextInt(open.size()));
      running = new PeerSync(context, new AckPolicy.Single(epoch, source), mode, this);
      running.proceed();
    } else {
      timer.fireNoLaterThan(loop.nanoTime() + MIN_PAUSE_NANOS);
    }
  }

  /**
   * Adopts the old members' floor before the node votes. Otherwise a delayed write could bring a
   * purged object back here, where no tombstone would outbid it.
   */
  private void takeFloor(SyncMode copying) {
    takingFloor.cancel();
    takingFloor =
        replicas.ask(
            new AckPolicy.OldMajority(epoch),
            ReplicaProto.Question.newBuilder().setFloor(0),
            answers -> {
              answers.forEach(answer -> copying.onPeerFloor(answer.getFloor()));
              whenDurable(copying, membership::onFloorTaken);
            },
            why -> timer.fireNoLaterThan(loop.nanoTime() + RETRY_NANOS / 5));
  }

  private void finishRound(SyncMode finished) {
    if (finished instanceof SyncMode.JointCopy) {
      whenDurable(finished, membership::onCopied);
      return;
    }
    syncedPeers.clear();
    maybeBehind = false;
    long pause = PAUSE_FACTOR * (loop.nanoTime() - roundStartedAt);
    timer.fireNoLaterThan(
        loop.nanoTime() + Math.max(MIN_PAUSE_NANOS, Math.min(pause, MAX_PAUSE_NANOS)));
  }

  /** Runs the task once the floor is durable, unless the node's state has changed meanwhile. */
  private void whenDurable(SyncMode copying, Runnable then) {
    NodeInfo before = status.node();
    Runnable ifUnchanged =
        () -> {
          if (copying.equals(mode) && before.equals(status.node())) {
            then.run();
            // Membership may have failed to save the step, so look again later.
            timer.fireNoLaterThan(loop.nanoTime() + RETRY_NANOS);
          }
        };
    copying.replica().raiseFloor(0, ifUnchanged);
  }

  private Stream<Long> sources() {
    NodeInfo self = status.node();
    return self.getConfiguration().getMembersList().stream()
        .map(Member::getIncarnation)
        .filter(other -> other != self.getIncarnation())
        .filter(other -> replicas.seemsReachable(new AckPolicy.Single(epoch, other)));
  }
}
