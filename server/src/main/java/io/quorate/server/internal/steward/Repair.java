package io.quorate.server.internal.steward;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_STRANGER;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.Protocols;
import io.quorate.client.internal.quorum.Alarm;
import io.quorate.client.internal.quorum.Audience;
import io.quorate.client.internal.quorum.Replicas;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.members.Membership;
import io.quorate.server.internal.replica.Members;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.replica.Switchboard;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Brings a node's replica up to date, in rounds. A round catches up with one member after the
 * other, until they and the node itself are a majority, and so have all that was acknowledged. In a
 * joint epoch that is the copy which the next members owe.
 */
final class Repair implements CatchUp.Listener {
  private static final long RETRY_NANOS = MILLISECONDS.toNanos(500);
  private static final long MIN_REST_NANOS = SECONDS.toNanos(30);

  /** A node rests this many times as long as its last round took, up to an hour. */
  private static final int REST_FACTOR = 50;

  private static final long MAX_REST_NANOS = SECONDS.toNanos(3600);

  private final Loop loop;
  private final Replicas replicas;
  private final Participant participant;
  private final Switchboard switchboard;
  private final Membership membership;
  private final Alarm timer;
  private final Set<Long> done = new HashSet<>();
  private @Nullable Intake intake;
  private long epoch;
  private @Nullable CatchUp running;
  private Cancellable takingFloor = Cancellable.NOTHING;
  private long source;
  private long roundSince;
  private long reachable;
  private long fetched;

  /** Whether something has happened since the last round that could have left the node behind. */
  private boolean inDoubt = true;

  Repair(Protocols protocols, Switchboard switchboard, Membership membership) {
    this.loop = protocols.loop();
    this.replicas = protocols.replicas();
    this.participant = protocols.participant();
    this.switchboard = switchboard;
    this.membership = membership;
    this.timer = new Alarm(loop, this::proceed);
  }

  ReplicaProto.Lag lag() {
    return ReplicaProto.Lag.newBuilder()
        .setCells(running == null ? 0 : running.lag())
        .setComparing(inDoubt && intake != null)
        .setFetched(fetched)
        .build();
  }

  /** To be called within the change, so that no copy goes on for a moment after its epoch. */
  void onNodeChanged() {
    Intake wanted = wanted();
    long present = switchboard.node().getConfiguration().getEpoch();
    if (!Objects.equals(wanted, intake) || present != epoch) {
      stop();
      intake = wanted;
      epoch = present;
      inDoubt = true;
    }
    if (inDoubt) {
      timer.ringBy(loop.nanoTime());
    }
  }

  /** Whoever was out of our reach, it may have been we who were away. */
  void onRoster() {
    long now = sources().count();
    if (now > reachable) {
      inDoubt = true;
      timer.ringBy(loop.nanoTime());
    }
    reachable = now;
  }

  void stop() {
    if (running != null) {
      running.cancel();
      running = null;
    }
    takingFloor.cancel();
    timer.cancel();
    done.clear();
    intake = null;
  }

  @Override
  public void onFetched() {
    fetched++;
  }

  @Override
  public void onEnd(boolean complete) {
    running = null;
    if (complete) {
      done.add(source);
    }
    timer.ringBy(loop.nanoTime() + (complete ? 0 : RETRY_NANOS));
  }

  private @Nullable Intake wanted() {
    NodeInfo self = switchboard.node();
    Configuration present = self.getConfiguration();
    Replica replica = switchboard.replica();
    if (replica == null || self.getStanding() == STANDING_STRANGER) {
      return null;
    }
    if (Members.has(present.getNextList(), self) && self.getCopied() < present.getEpoch()) {
      return new Intake.Copying(replica);
    }
    boolean settled = self.getStanding() == STANDING_SERVING && present.getNextCount() == 0;
    return settled ? new Intake.Mending(replica, participant) : null;
  }

  private void proceed() {
    if (intake == null || running != null) {
      return;
    }
    if (membership.wantsEarlyVote()) {
      takeFloor(intake);
      return;
    }
    if (done.isEmpty()) {
      roundSince = loop.nanoTime();
    }
    NodeInfo self = switchboard.node();
    List<Member> members = self.getConfiguration().getMembersList();
    int own = self.getStanding() == STANDING_SERVING && Members.has(members, self) ? 1 : 0;
    List<Long> open = sources().filter(incarnation -> !done.contains(incarnation)).toList();
    if (done.size() + own > members.size() / 2) {
      finishRound(intake);
    } else if (!open.isEmpty()) {
      source = open.get(loop.random().nextInt(open.size()));
      running = new CatchUp(loop, replicas, new Audience.Only(epoch, source), intake, this);
      running.proceed();
    } else {
      timer.ringBy(loop.nanoTime() + MIN_REST_NANOS);
    }
  }

  /** Without it, a straggler could plant a forgotten object here while no tombstone outbids it. */
  private void takeFloor(Intake copying) {
    takingFloor.cancel();
    takingFloor =
        replicas.ask(
            new Audience.Elders(epoch),
            ReplicaProto.Question.newBuilder().setFloor(0),
            answers -> {
              answers.forEach(answer -> copying.sawFloor(answer.getFloor()));
              whenDurable(copying, membership::onFloorTaken);
            },
            why -> timer.ringBy(loop.nanoTime() + RETRY_NANOS / 5));
  }

  private void finishRound(Intake finished) {
    if (finished instanceof Intake.Copying) {
      whenDurable(finished, membership::onCopied);
      return;
    }
    done.clear();
    inDoubt = false;
    long rest = REST_FACTOR * (loop.nanoTime() - roundSince);
    timer.ringBy(loop.nanoTime() + Math.max(MIN_REST_NANOS, Math.min(rest, MAX_REST_NANOS)));
  }

  /** Waits for the floor, unless the node has meanwhile become something else. */
  private void whenDurable(Intake copying, Runnable then) {
    NodeInfo before = switchboard.node();
    copying
        .replica()
        .raiseFloor(
            0,
            () -> {
              if (copying.equals(intake) && before.equals(switchboard.node())) {
                then.run();
                timer.ringBy(loop.nanoTime() + RETRY_NANOS); // The disk may have refused the news.
              }
            });
  }

  private Stream<Long> sources() {
    NodeInfo self = switchboard.node();
    return self.getConfiguration().getMembersList().stream()
        .map(Member::getIncarnation)
        .filter(other -> other != self.getIncarnation())
        .filter(other -> replicas.seemsReachable(new Audience.Only(epoch, other)));
  }
}
