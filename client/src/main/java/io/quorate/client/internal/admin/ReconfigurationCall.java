package io.quorate.client.internal.admin;

import static io.quorate.client.internal.admin.MembershipAdmin.POLL_NANOS;

import io.quorate.client.UnavailableException;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.ClusterDiscovery;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.wire.ConfigurationType;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Gets a change of members decided. The nodes carry out a decision by themselves, so nothing
 * depends on this client once the decision is committed.
 */
final class ReconfigurationCall {

  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private final Participant participant;
  private final MembershipChange change;
  private final PendingCall<Configuration> call;

  /** Why the change could not be proposed so far. It becomes the reason if time runs out. */
  private String obstacle = "no majority of nodes answered";

  ReconfigurationCall(
      ClientContext context, MembershipChange change, PendingCall<Configuration> call) {
    this.loop = context.loop();
    this.replicas = context.replicas();
    this.participant = context.participant();
    this.change = change;
    this.call = call;
  }

  void start() {
    replicas.connect(List.copyOf(change.joining().values()));
    poll();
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
    change.joining().values().forEach(address -> MembershipChange.nodeAt(address, discovery));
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
      String why = "another change came first, to the members " + Strings.escape(others);
      call.end(new Outcome.Thrown<>(new MembershipChange.Conflict(why)));
    }
  }
}
