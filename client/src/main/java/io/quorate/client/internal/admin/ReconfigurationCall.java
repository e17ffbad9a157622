package io.quorate.client.internal.admin;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.UnavailableException;
import io.quorate.client.internal.quorum.ClusterDiscovery;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.ConfigurationType;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Gets a change of members decided, and waits for it to be carried out. The nodes carry out a
 * decision by themselves, so nothing depends on this client once the decision is committed.
 */
final class ReconfigurationCall {
  private static final long POLL_NANOS = MILLISECONDS.toNanos(20);

  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private final Participant participant;
  private final MembershipChange change;
  private final PendingCall<Configuration> call;

  /** Why the change could not be proposed so far. It becomes the reason if time runs out. */
  private String obstacle = "no majority of nodes answered";

  private ReconfigurationCall(
      EventLoop loop,
      ReplicaSetClient replicas,
      Participant participant,
      MembershipChange change,
      PendingCall<Configuration> call) {
    this.loop = loop;

    this.replicas = replicas;
    this.participant = participant;
    this.change = change;
    this.call = call;
  }

  /** Ends the call with a configuration, joint or stable, that leads to what was asked for. */
  static void decide(
      EventLoop loop,
      ReplicaSetClient replicas,
      Participant participant,
      MembershipChange change,
      PendingCall<Configuration> call) {
    replicas.connect(List.copyOf(change.joining().values()));
    new ReconfigurationCall(loop, replicas, participant, change, call).poll();
  }

  /** Ends the call once the new members serve, and the removed ones may be stopped. */
  static void await(
      EventLoop loop,
      ReplicaSetClient replicas,
      Configuration decided,
      PendingCall<Configuration> call) {
    Configuration goal = decided.getNextCount() > 0 ? ConfigurationType.after(decided) : decided;
    Configuration latest = replicas.configuration();
    if (latest != null && isComplete(decided, goal, latest, replicas.discovery())) {
      call.succeed(goal);
    } else {
      call.markSent();
      call.onCancel(loop.schedule(POLL_NANOS, () -> await(loop, replicas, decided, call)));
    }
  }

  /** Judges by the latest members, because a new node that was late gets a change of its own. */
  private static boolean isComplete(
      Configuration decided, Configuration goal, Configuration latest, ClusterDiscovery discovery) {
    int serving = 0;
    for (Member member : latest.getMembersList()) {
      NodeInfo node = discovery.nodeOf(member);
      if (node != null && node.getStanding() == STANDING_SERVING) {
        serving += node.getConfiguration().getEpoch() >= goal.getEpoch() ? 1 : 0;
      } else if (goal.getMembersList().contains(member)
          && (node != null || !decided.getMembersList().contains(member))) {
        return false;
      }
    }
    return latest.getEpoch() >= goal.getEpoch() && serving > latest.getMembersCount() / 2;
  }

  private void poll() {
    try {
      Configuration present = replicas.configuration();
      if (present != null) {
        propose(present);
        return;
      }
    } catch (UnavailableException temporary) {
      obstacle = String.valueOf(temporary.getMessage());
    } catch (IllegalArgumentException | MembershipChange.Conflict permanent) {
      call.end(new Outcome.Thrown<>(permanent));
      return;
    }
    if (call.deadline() - loop.nanoTime() < 4 * POLL_NANOS && replicas.configuration() != null) {
      call.abort(obstacle);
    } else {
      call.onCancel(loop.schedule(POLL_NANOS, this::poll));
    }
  }

  private void propose(Configuration present) {
    ClusterDiscovery discovery = replicas.discovery();
    for (Address address : change.joining().values()) {
      if (discovery.nodeAt(address) == null) {
        throw new UnavailableException("no node answers at " + address + "; start it first");
      }
    }
    if (present.getNextCount() > 0) {
      conclude(present);
    } else if (!change.joining().isEmpty()
        && change.isSatisfiedBy(present.getMembersList(), discovery)) {
      call.succeed(present);
    } else {
      Configuration joint = ConfigurationType.joint(present, change.applyTo(present, discovery));
      PendingCall<Configuration> step =
          new PendingCall<>(call.deadline(), outcome -> onProposed(joint, outcome));
      call.delegateTo(step);
      participant.submit(ConfigurationType.NAME, ConfigurationType.propose(joint), step);
    }
  }

  /** Our own change is no conflict, even if a newcomer has stopped answering meanwhile. */
  private void onProposed(Configuration ours, Outcome<Configuration> outcome) {
    Configuration decided = outcome.fold(result -> result, failure -> ours);
    if (decided.equals(ours)) {
      call.end(outcome);
    } else {
      conclude(decided);
    }
  }

  private void conclude(Configuration joint) {
    if (change.isSatisfiedBy(joint.getNextList(), replicas.discovery())) {
      call.succeed(joint);
    } else {
      String others =
          joint.getNextList().stream().map(Member::getId).collect(Collectors.joining(", "));
      call.end(
          new Outcome.Thrown<>(
              new MembershipChange.Conflict(
                  "another change came first, to the members " + Strings.escape(others))));
    }
  }
}
