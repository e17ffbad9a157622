package io.quorate.server.internal.membership;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_CATCHING_UP;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_JOINING;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_NEW;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_STRANGER;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.wire.ConfigurationType;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.client.internal.wire.Strings;
import io.quorate.client.internal.wire.VoterSet;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.replica.NodeStatus;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a node's standing and configuration in line with its cluster. It reads which change of
 * members was decided, adopts any later configuration that a peer reports, and sends its own to the
 * peers that are behind. So a change goes on as long as the majorities that it needs are alive,
 * whoever began it. It belongs to the loop.
 */
public final class Membership {
  private static final long RECHECK_NANOS = SECONDS.toNanos(1);

  /** How long a joint epoch waits for a newcomer that does not answer. */
  private static final long NEWCOMER_TIMEOUT_NANOS = SECONDS.toNanos(10);

  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private final BackgroundCalls calls;
  private final NodeStatus status;
  private final MembershipStore store;
  private final ClusterFormation formation;
  private final SelfRejoinPolicy rejoinPolicy;
  private final DeadlineTimer timer;
  private final CoalescedTask advanceTask;

  /** The latest configuration that is known to be decided. Invariant: its epoch never falls. */
  private Configuration decided = Configuration.getDefaultInstance();

  /** The epoch of the latest proposal for a decision on this node's disk. */
  private long proposedEpoch;

  private long epochSince;
  private long nextProposalAt;

  /** Whether a call on the object that decides the members is under way. There is one at most. */
  private boolean calling;

  private boolean running;

  /**
   * Creates it, idle until {@link #start}.
   *
   * @param seedList what the node was started with: where to find the others, and its own address
   */
  public Membership(
      ClientContext context, NodeStatus status, Configuration seedList, MembershipStore store) {
    this.loop = context.loop();
    this.replicas = context.replicas();
    this.calls = context.backgroundCalls();
    this.status = status;
    this.store = store;
    this.formation = new ClusterFormation(self().getId(), seedList, store);
    this.rejoinPolicy = new SelfRejoinPolicy(seedList, replicas.discovery(), formation, store);
    this.timer = new DeadlineTimer(loop, this::advance);
    this.advanceTask = new CoalescedTask(loop, this::advance);
  }

  /** To be called once the node listens. */
  public void start() {
    running = true;
    epochSince = loop.nanoTime();
    // Until the streams are up, a member that is alive looks like one that is gone.
    nextProposalAt = epochSince + RECHECK_NANOS;
  }

  /** To be called after the start, and whenever something new is known about a peer. */
  public void advanceSoon() {
    advanceTask.request();
  }

  /**
   * Takes a configuration that a member has sent. Members push it because this node may know no
   * address that leads to them.
   */
  public void onConfigurationPushed(Configuration theirs) {
    NodeInfo self = self();
    if (!running || !VoterSet.isValid(theirs)) {
      return;
    }
    if (ClusterFormation.isEstablished(self) && isNewDecision(theirs)) {
      decided = theirs;
    } else if (!formation.isClaimedBy(theirs, self)) {
      return;
    } else if (self.getStanding() == STANDING_NEW || self.getStanding() == STANDING_STRANGER) {
      transitionTo(ClusterFormation.withStanding(self, STANDING_STRANGER, theirs));
      replicas.learn(theirs);
    } else if (formation.hasFormedAlone(self, theirs)) {
      store.failWrongCluster(
          "this node has lost its data, and formed a cluster of its own. Empty its directory, and"
              + " start it with --cluster "
              + Strings.escape(MemberList.format(theirs)));
    }
    advanceSoon();
  }

  public void close() {
    running = false;
    timer.cancel();
  }

  /** Whether the node, once it has the old members' floor, should vote while it copies. */
  public boolean wantsEarlyVote() {
    return self().getStanding() == STANDING_JOINING && JointConsensusRules.votesEarly(self());
  }

  /**
   * To be called once the highest floor of a majority of the old members is on this node's disk.
   */
  public void onFloorTaken() {
    transitionTo(self().toBuilder().setStanding(STANDING_CATCHING_UP).build());
  }

  /**
   * To be called once all that a majority of the old members had in this joint epoch is on disk.
   */
  public void onCopied() {
    transitionTo(
        self().toBuilder().setStanding(STANDING_SERVING).setCopied(status.epoch()).build());
    advanceSoon();
  }

  /** Hears that the replica has a proposal for the next members, which may not be committed. */
  public void onProposalStored(String name, ObjectState state) {
    if (name.equals(ObjectNames.MEMBERS)) {
      proposedEpoch = ConfigurationType.in(state).getEpoch();
      advanceSoon();
    }
  }

  private NodeInfo self() {
    return status.node();
  }

  /** Makes every transition that is possible now, and then tells peers and starts calls. */
  private void advance() {
    if (!running) {
      return;
    }
    formation.observePeers(replicas.discovery(), self());
    for (NodeInfo next = next(); !next.equals(self()); next = next()) {
      if (!transitionTo(next)) {
        timer.fireNoLaterThan(loop.nanoTime() + RECHECK_NANOS);
        return;
      }
    }
    Configuration present = self().getConfiguration();
    if (ClusterFormation.isEstablished(self())) {
      if (isAhead(present, replicas.configuration())) {
        replicas.learn(present);
      }
      replicas.discovery().pushConfiguration(present, node -> isBehind(node, present));
    } else if (formation.waitsForOldPeers() && loop.nanoTime() - nextProposalAt < 0) {
      timer.fireNoLaterThan(nextProposalAt);
    }
    if (present.getNextCount() > 0) {
      timer.fireNoLaterThan(loop.nanoTime() + RECHECK_NANOS);
    } else if (!calling && followsCluster()) {
      pollOrProposeChange(present);
    }
  }

  /** What the node should become next, which is what it is now if it has to wait. */
  private NodeInfo next() {
    NodeInfo self = self();
    if (!followsCluster()) {
      boolean early = self.getStanding() == STANDING_NEW && loop.nanoTime() - nextProposalAt < 0;
      return early && formation.waitsForOldPeers() ? self : formation.next(self);
    }
    Configuration present = self.getConfiguration();
    Configuration shown = replicas.configuration();
    if (self.getStanding() == STANDING_STRANGER) {
      Configuration latest = requireNonNull(shown);
      return JointConsensusRules.hasLostData(self, latest)
          ? self.toBuilder().setIncarnation(store.newIncarnation()).build()
          : JointConsensusRules.enter(self, latest);
    }
    if (shown != null && isAhead(shown, present)) {
      return JointConsensusRules.enter(self, shown);
    }
    if (isAhead(decided, present)) {
      return JointConsensusRules.enter(self, decided);
    }
    boolean waitForSilentNewcomers = loop.nanoTime() - epochSince < NEWCOMER_TIMEOUT_NANOS;
    return present.getNextCount() > 0
            && JointConsensusRules.canLeaveJoint(present, this::nodeOf, waitForSilentNewcomers)
        ? JointConsensusRules.enter(self, ConfigurationType.after(present))
        : self;
  }

  private boolean followsCluster() {
    return ClusterFormation.isEstablished(self())
        || (self().getStanding() == STANDING_STRANGER && replicas.configuration() != null);
  }

  /**
   * Saves the node's new state and only then announces it, so no crash takes the node back to an
   * earlier epoch than others have seen. Returns false if the disk refuses.
   */
  private boolean transitionTo(NodeInfo next) {
    loop.checkInLoop();
    NodeInfo before = self();
    Invariant.check(
        !ClusterFormation.isEstablished(before)
            || (next.getIncarnation() == before.getIncarnation()
                && next.getConfiguration().getEpoch() >= status.epoch()),
        "a member keeps its incarnation, and its epoch never falls");
    // A stranger, which is a node that has found a cluster without being its member, has accepted
    // nothing. So it stays new on disk.
    boolean withoutData =
        next.getStanding() == STANDING_STRANGER || next.getStanding() == STANDING_NEW;
    if ((!withoutData || next.getIncarnation() != before.getIncarnation())
        && !store.save(withoutData ? next.toBuilder().setStanding(STANDING_NEW).build() : next)) {
      return false;
    }
    if (next.getConfiguration().getEpoch() != status.epoch()) {
      epochSince = loop.nanoTime();
    }
    status.announce(next);
    return true;
  }

  /** A proposal on our disk may not be committed, so only a read says what was decided. */
  private void pollOrProposeChange(Configuration present) {
    if (proposedEpoch > present.getEpoch()) {
      call(ConfigurationType.read());
      return;
    }
    Optional<List<Member>> wantedMembers = rejoinPolicy.wantedMembers(self());
    if (wantedMembers.isPresent() && loop.nanoTime() - nextProposalAt >= 0) {
      nextProposalAt = loop.nanoTime() + RECHECK_NANOS;
      call(ConfigurationType.propose(ConfigurationType.joint(present, wantedMembers.get())));
    } else if (wantedMembers.isPresent()) {
      timer.fireNoLaterThan(nextProposalAt);
    }
  }

  private void call(Operation<Configuration> operation) {
    calling = true;
    long asked = proposedEpoch;
    calls.run(
        ObjectNames.MEMBERS,
        operation,
        outcome -> {
          calling = false;
          Configuration latest = outcome.fold(result -> result, failure -> decided);
          if (isNewDecision(latest)) {
            decided = latest;
            advanceSoon();
          } else if (running) {
            timer.fireNoLaterThan(
                loop.nanoTime() + (asked == proposedEpoch ? RECHECK_NANOS / 10 : 0));
          }
        });
  }

  /**
   * Whether a peer should be sent our configuration. A node of another cluster is sent it only
   * while ours has a majority, so that the remains of a dead cluster take over nobody.
   */
  private boolean isBehind(NodeInfo node, Configuration present) {
    return node.getConfiguration().getCluster() == present.getCluster()
        ? node.getConfiguration().getEpoch() < present.getEpoch()
        : replicas.seemsReachable();
  }

  private boolean isNewDecision(Configuration joint) {
    return VoterSet.isValid(joint)
        && isAhead(joint, self().getConfiguration())
        && joint.getEpoch() > decided.getEpoch();
  }

  private @Nullable NodeInfo nodeOf(Member member) {
    return member.getIncarnation() == self().getIncarnation()
        ? self()
        : replicas.discovery().nodeOf(member);
  }

  private static boolean isAhead(Configuration one, @Nullable Configuration other) {
    return other == null
        || (one.getCluster() == other.getCluster() && one.getEpoch() > other.getEpoch());
  }
}
