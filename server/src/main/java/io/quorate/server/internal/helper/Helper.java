package io.quorate.server.internal.helper;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.call.ClientRuntime;
import io.quorate.client.internal.quorum.HelperClient;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.TicketGenerator;
import io.quorate.construction.internal.help.HelpAnswer;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.construction.internal.help.HelperLink;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.pipelined.HelperHost;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.proto.internal.ReplicaProto.HelperInfo;
import io.quorate.server.internal.replica.NodeStatus;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.watch.SubscriberIndex;
import java.util.HashMap;
import java.util.Map;

/**
 * Runs other callers' requests on a participant of this node. Callers that share a helper do not
 * overtake each other's tickets, and their commands on one object go into one proposal.
 *
 * <p>A helper is no leader. Its participant is an ordinary one, with no say over the replicas, and
 * it keeps nothing that a caller needs in order to go on without it. It belongs to the loop.
 */
public final class Helper implements HelperHost {
  private final EventLoop loop;
  private final NodeStatus status;
  private final SubscriberIndex subscribers;
  private final HelperClient others;
  private final HelpAdmission admission;
  private final MajorityProbe probe;
  private final Turns turns;

  /** The sessions that have said what they have settled, by the id of their caller. */
  private final Map<Long, HelperSession> callers = new HashMap<>();

  private HelperInfo info = HelperInfo.getDefaultInstance();
  private Runnable onInfoChanged = () -> {};

  /**
   * Starts a helper. Any thread may call this.
   *
   * @param context of the node's own client, whose streams it shares
   */
  public Helper(
      ClientRuntime runtime,
      ClientContext context,
      NodeStatus status,
      SubscriberIndex subscribers) {
    this.loop = runtime.loop();
    this.subscribers = subscribers;
    this.status = status;
    ReplicaSetClient replicas = context.replicas();
    this.others = replicas.helpers();
    TicketGenerator tickets = new TicketGenerator(runtime.newParticipantId());
    this.probe = new MajorityProbe(loop, replicas, this::updateInfo);
    QuorumClient quorum = new BatchingQuorumClient(loop, replicas, probe::isNear);
    Participant participant =
        Participant.ofHelper(loop, quorum, tickets, runtime.ticketCache(), this, runtime.metrics());
    this.admission = new HelpAdmission(loop, participant, status);
    this.turns = new Turns(loop, admission, participant);
    loop.execute(
        () -> {
          context.onClose(probe::close);
          probe.measure();
        });
  }

  /** What the node tells its callers. */
  public HelperInfo info() {
    return info;
  }

  public void onInfoChanged(Runnable observer) {
    onInfoChanged = observer;
  }

  public HelperSession openSession(HelperSession.Replies replies) {
    return new HelperSession(loop, this, probe, replies);
  }

  @Override
  public boolean isSettled(String name, long caller, long number) {
    HelperSession session = callers.get(caller);
    return session != null && session.hasSettled(name, number);
  }

  @Override
  public void onCommitted(String name, ObjectState state) {
    subscribers.onCommitted(name, state);
  }

  /** The job may be answered within this call. */
  void serve(HelpJob job) {
    HelpRequest request = job.request();
    TurnQueue queue = turns.on(request.name());
    if (request instanceof HelpRequest.Apply apply && apply.turn() != 0) {
      if (!(queue != null && queue.end(job, apply)) && !relay(job)) {
        job.answer(HelpAnswer.Rejected.TURN_LOST);
      }
    } else if (relay(job)) {
      return;
    } else if (request instanceof HelpRequest.Turn) {
      turns.ask(job);
    } else if (queue != null && request instanceof HelpRequest.Apply) {
      queue.add(job);
    } else if (request instanceof HelpRequest.Read && !admission.hasRoomForReads()) {
      job.answer(HelpAnswer.Failure.DECLINED);
    } else {
      admission.submit(job, null);
    }
  }

  void addCaller(long caller, HelperSession session) {
    callers.put(caller, session);
  }

  void removeCaller(long caller, HelperSession session) {
    callers.remove(caller, session);
  }

  /**
   * Passes the job on if the other callers' helper is in this node's reach. Serving it here would
   * make two helpers contend, and neither could keep the other's changes out of a turn.
   */
  private boolean relay(HelpJob job) {
    HelperLink.Endpoint earlier = others.helperBefore(status.node().getIncarnation());
    if (earlier != null) {
      job.onCancel(earlier.send(job.request(), job::answer));
    }
    return earlier != null;
  }

  private void updateInfo() {
    Replica replica = status.replica();
    long floor = replica != null && replica.floor() > loop.wallMicros() ? replica.floor() : 0;
    HelperInfo next = HelperInfo.newBuilder().setNear(probe.isNear()).setFloor(floor).build();
    if (!next.equals(info)) {
      info = next;
      onInfoChanged.run();
    }
  }
}
