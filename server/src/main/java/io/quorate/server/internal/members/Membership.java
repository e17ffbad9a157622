package io.quorate.server.internal.members;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_CATCHING_UP;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_JOINING;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_NEW;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_STRANGER;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.Protocols;
import io.quorate.client.internal.members.Decision;
import io.quorate.client.internal.members.MemberList;
import io.quorate.client.internal.quorum.Alarm;
import io.quorate.client.internal.quorum.Electorate;
import io.quorate.client.internal.quorum.Replicas;
import io.quorate.client.internal.quorum.Text;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.State;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.replica.Switchboard;
import io.quorate.server.internal.steward.Duty;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a node's standing in line with its cluster. It reads what was decided, takes over any later
 * configuration that a peer shows, and shows its own to the peers that are behind. So a change goes
 * on as long as the majorities that it needs are alive, whoever began it.
 */
public final class Membership implements Duty {
  private static final long LOOK_NANOS = SECONDS.toNanos(1);
  private static final long CALL_NANOS = SECONDS.toNanos(5);

  /** How long a joint epoch waits for a newcomer that does not answer. */
  private static final long PATIENCE_NANOS = SECONDS.toNanos(10);

  private final Loop loop;
  private final Replicas replicas;
  private final Participant participant;
  private final Switchboard switchboard;
  private final Host host;
  private final Formation formation;
  private final Wishes wishes;
  private final Alarm timer;
  private Configuration decided = Configuration.getDefaultInstance();

  /** The epoch of the latest proposal for a decision on this node's disk. */
  private long proposed;

  private long epochSince;
  private long nextWish;
  private boolean calling;
  private boolean advanceQueued;
  private boolean closed;

  /**
   * Creates it.
   *
   * @param listed what the node was started with: where to find the others, and its own address
   */
  public Membership(Protocols protocols, Switchboard switchboard, Configuration listed, Host host) {
    this.loop = protocols.loop();
    this.replicas = protocols.replicas();
    this.participant = protocols.participant();
    this.switchboard = switchboard;
    this.host = host;
    this.formation = new Formation(self().getId(), listed, host);
    this.wishes = new Wishes(listed, replicas.roster(), formation, host);
    this.timer = new Alarm(loop, this::advance);
    this.epochSince = loop.nanoTime();
    // Until the streams are up, a member that is alive looks like one that is gone.
    this.nextWish = epochSince + LOOK_NANOS;
  }

  /** To be called at the start, and whenever the roster has changed. */
  public void advanceSoon() {
    if (!advanceQueued) {
      advanceQueued = true;
      loop.execute(this::advance);
    }
  }

  /** A member has shown us its configuration, since we may know no address that leads to it. */
  public void onTold(Configuration theirs) {
    NodeInfo self = self();
    if (closed || !Electorate.isValid(theirs)) {
      return;
    }
    if (Formation.isEstablished(self) && isNews(theirs)) {
      decided = theirs;
    } else if (!formation.isClaimedBy(theirs, self)) {
      return;
    } else if (self.getStanding() == STANDING_NEW || self.getStanding() == STANDING_STRANGER) {
      become(self.toBuilder().setStanding(STANDING_STRANGER).setConfiguration(theirs).build());
      replicas.learn(theirs);
    } else if (formation.hasFormedAlone(self, theirs)) {
      host.misplaced(
          "this node has lost its data, and formed a cluster of its own. Empty its directory, and"
              + " start it with --cluster "
              + Text.escape(MemberList.format(theirs)));
    }
    advanceSoon();
  }

  public void close() {
    closed = true;
    timer.cancel();
  }

  /** Whether the node, once it has the old members' floor, should vote while it copies. */
  public boolean wantsEarlyVote() {
    return self().getStanding() == STANDING_JOINING && Succession.votesEarly(self());
  }

  /** The highest floor of a majority of the old members is on disk. */
  public void onFloorTaken() {
    become(self().toBuilder().setStanding(STANDING_CATCHING_UP).build());
  }

  /** All that a majority of the old members had in this joint epoch is on disk. */
  public void onCopied() {
    long epoch = self().getConfiguration().getEpoch();
    become(self().toBuilder().setStanding(STANDING_SERVING).setCopied(epoch).build());
    advanceSoon();
  }

  @Override
  public boolean covers(String type) {
    return type.equals(Decision.TYPE);
  }

  @Override
  public boolean saw(String name, State state) {
    if (name.equals(Decision.NAME)) {
      proposed = Decision.in(state).getEpoch();
      advanceSoon();
    }
    return true;
  }

  private NodeInfo self() {
    return switchboard.node();
  }

  private void advance() {
    advanceQueued = false;
    if (closed) {
      return;
    }
    formation.listen(replicas.roster(), self());
    for (NodeInfo next = next(); !next.equals(self()); next = next()) {
      if (!become(next)) {
        timer.ringBy(loop.nanoTime() + LOOK_NANOS);
        return;
      }
    }
    Configuration present = self().getConfiguration();
    if (Formation.isEstablished(self()) && isAhead(present, replicas.configuration())) {
      replicas.learn(present);
    }
    if (Formation.isEstablished(self())) {
      replicas.roster().tell(present, node -> isBehind(node, present));
    } else if (formation.waitsForOldPeers() && loop.nanoTime() - nextWish < 0) {
      timer.ringBy(nextWish);
    }
    if (present.getNextCount() > 0) {
      timer.ringBy(loop.nanoTime() + LOOK_NANOS);
    } else if (!calling && followsCluster()) {
      seekSuccessor(present);
    }
  }

  private NodeInfo next() {
    NodeInfo self = self();
    if (!followsCluster()) {
      boolean early = self.getStanding() == STANDING_NEW && loop.nanoTime() - nextWish < 0;
      return early && formation.waitsForOldPeers() ? self : formation.next(self);
    }
    Configuration present = self.getConfiguration();
    Configuration shown = replicas.configuration();
    if (self.getStanding() == STANDING_STRANGER) {
      Configuration latest = requireNonNull(shown);
      return Succession.hasLostItsPast(self, latest)
          ? self.toBuilder().setIncarnation(host.newIncarnation()).build()
          : Succession.enter(self, latest);
    }
    if (shown != null && isAhead(shown, present)) {
      return Succession.enter(self, shown);
    }
    if (isAhead(decided, present)) {
      return Succession.enter(self, decided);
    }
    boolean patient = loop.nanoTime() - epochSince < PATIENCE_NANOS;
    return present.getNextCount() > 0 && Succession.mayEnd(present, this::nodeOf, patient)
        ? Succession.enter(self, Decision.after(present))
        : self;
  }

  private boolean followsCluster() {
    return Formation.isEstablished(self())
        || (self().getStanding() == STANDING_STRANGER && replicas.configuration() != null);
  }

  /** What others see of a node is on its disk, so no crash takes it back to an earlier epoch. */
  private boolean become(NodeInfo next) {
    NodeInfo before = self();
    // A stranger stays new on disk, as it has accepted nothing.
    boolean blank = next.getStanding() == STANDING_STRANGER || next.getStanding() == STANDING_NEW;
    if ((!blank || next.getIncarnation() != before.getIncarnation())
        && !host.save(blank ? next.toBuilder().setStanding(STANDING_NEW).build() : next)) {
      return false;
    }
    if (next.getConfiguration().getEpoch() != before.getConfiguration().getEpoch()) {
      epochSince = loop.nanoTime();
    }
    switchboard.announce(next);
    return true;
  }

  /** A proposal on our disk may not be committed, so only a read says what was decided. */
  private void seekSuccessor(Configuration present) {
    if (proposed > present.getEpoch()) {
      call(Decision.read());
      return;
    }
    Optional<List<Member>> wish = wishes.of(self());
    if (wish.isPresent() && loop.nanoTime() - nextWish >= 0) {
      nextWish = loop.nanoTime() + LOOK_NANOS;
      call(Decision.propose(Decision.joint(present, wish.get())));
    } else if (wish.isPresent()) {
      timer.ringBy(nextWish);
    }
  }

  private void call(Operation<Configuration> operation) {
    calling = true;
    long asked = proposed;
    participant.submit(
        Decision.NAME,
        operation,
        CALL_NANOS,
        outcome -> {
          calling = false;
          if (outcome instanceof Outcome.Done<Configuration> done && isNews(done.result())) {
            decided = done.result();
            advanceSoon();
          } else if (!closed) {
            timer.ringBy(loop.nanoTime() + (asked == proposed ? LOOK_NANOS / 10 : 0));
          }
        });
  }

  /** Only a cluster that is alive lays claim to a node that is not its own. */
  private boolean isBehind(NodeInfo node, Configuration present) {
    return node.getConfiguration().getCluster() == present.getCluster()
        ? node.getConfiguration().getEpoch() < present.getEpoch()
        : replicas.seemsReachable();
  }

  private boolean isNews(Configuration joint) {
    return Electorate.isValid(joint)
        && isAhead(joint, self().getConfiguration())
        && joint.getEpoch() > decided.getEpoch();
  }

  private @Nullable NodeInfo nodeOf(Member member) {
    return member.getIncarnation() == self().getIncarnation()
        ? self()
        : replicas.roster().nodeOf(member);
  }

  private static boolean isAhead(Configuration one, @Nullable Configuration other) {
    return other == null
        || (one.getCluster() == other.getCluster() && one.getEpoch() > other.getEpoch());
  }
}
