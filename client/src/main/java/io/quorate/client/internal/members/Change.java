package io.quorate.client.internal.members;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.UnavailableException;
import io.quorate.client.internal.quorum.Address;
import io.quorate.client.internal.quorum.Replicas;
import io.quorate.client.internal.quorum.Roster;
import io.quorate.client.internal.quorum.Text;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Has an amendment decided, and then looks on. The nodes carry out whatever was decided by
 * themselves, so nothing depends on this client once the decision is committed.
 */
public final class Change {
  private static final long LOOK_NANOS = MILLISECONDS.toNanos(20);

  private final Loop loop;
  private final Replicas replicas;
  private final Participant participant;
  private final Amendment amendment;
  private final Call<Configuration> call;
  private String obstacle = "no majority of nodes answered";

  private Change(
      Loop loop,
      Replicas replicas,
      Participant participant,
      Amendment amendment,
      Call<Configuration> call) {
    this.loop = loop;
    this.replicas = replicas;
    this.participant = participant;
    this.amendment = amendment;
    this.call = call;
  }

  /** Ends the call with a configuration, joint or stable, that leads to what was asked for. */
  public static void decide(
      Loop loop,
      Replicas replicas,
      Participant participant,
      Amendment amendment,
      Call<Configuration> call) {
    replicas.connect(List.copyOf(amendment.joining().values()));
    new Change(loop, replicas, participant, amendment, call).look();
  }

  /** Ends the call once the newcomers serve, and those who left may be stopped. */
  public static void await(
      Loop loop, Replicas replicas, Configuration decided, Call<Configuration> call) {
    Configuration goal = decided.getNextCount() > 0 ? Decision.after(decided) : decided;
    Configuration latest = replicas.configuration();
    if (latest != null && isOver(decided, goal, latest, replicas.roster())) {
      call.succeed(goal);
    } else {
      call.markMayApply();
      call.await(loop.schedule(LOOK_NANOS, () -> await(loop, replicas, decided, call)));
    }
  }

  /** It goes by the latest members, since a newcomer that was late gets a change of its own. */
  private static boolean isOver(
      Configuration decided, Configuration goal, Configuration latest, Roster roster) {
    int serving = 0;
    for (Member member : latest.getMembersList()) {
      NodeInfo node = roster.nodeOf(member);
      if (node != null && node.getStanding() == STANDING_SERVING) {
        serving += node.getConfiguration().getEpoch() >= goal.getEpoch() ? 1 : 0;
      } else if (goal.getMembersList().contains(member)
          && (node != null || !decided.getMembersList().contains(member))) {
        return false;
      }
    }
    return latest.getEpoch() >= goal.getEpoch() && serving > latest.getMembersCount() / 2;
  }

  private void look() {
    try {
      Configuration present = replicas.configuration();
      if (present != null) {
        amend(present);
        return;
      }
    } catch (UnavailableException passing) {
      obstacle = String.valueOf(passing.getMessage());
    } catch (IllegalArgumentException | Amendment.Conflict lasting) {
      call.end(new Outcome.Threw<>(lasting));
      return;
    }
    if (call.deadline() - loop.nanoTime() < 4 * LOOK_NANOS && replicas.configuration() != null) {
      call.abandon(obstacle);
    } else {
      call.await(loop.schedule(LOOK_NANOS, this::look));
    }
  }

  private void amend(Configuration present) {
    Roster roster = replicas.roster();
    for (Address address : amendment.joining().values()) {
      if (roster.nodeAt(address) == null) {
        throw new UnavailableException("no node answers at " + address + "; start it first");
      }
    }
    if (present.getNextCount() > 0) {
      conclude(present);
    } else if (!amendment.joining().isEmpty()
        && amendment.holdsIn(present.getMembersList(), roster)) {
      call.succeed(present);
    } else {
      Configuration joint = Decision.joint(present, amendment.applyTo(present, roster));
      Call<Configuration> step = new Call<>(call.deadline(), outcome -> proposed(joint, outcome));
      call.awaitStep(step);
      participant.submit(Decision.NAME, Decision.propose(joint), step);
    }
  }

  /** Our own change is no conflict, even if a newcomer has stopped answering meanwhile. */
  private void proposed(Configuration ours, Outcome<Configuration> outcome) {
    if (outcome instanceof Outcome.Done<Configuration> done && !done.result().equals(ours)) {
      conclude(done.result());
    } else {
      call.end(outcome);
    }
  }

  private void conclude(Configuration joint) {
    if (amendment.holdsIn(joint.getNextList(), replicas.roster())) {
      call.succeed(joint);
    } else {
      String others =
          joint.getNextList().stream().map(Member::getId).collect(Collectors.joining(", "));
      call.end(
          new Outcome.Threw<>(
              new Amendment.Conflict(
                  "another change came first, to the members " + Text.escape(others))));
    }
  }
}
