package io.quorate.cassandra.internal;

import io.quorate.client.internal.call.Backend;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.help.HelperLink;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.maintenance.LeaseReaper;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.pipelined.ProposalCodec;
import io.quorate.construction.internal.type.ObjectTypes;
import java.util.function.BiFunction;

/**
 * Runs a client on Cassandra, which stores cells and does nothing else. So the client itself polls
 * for watches and ends dead holders' leases, which Quorate's own nodes would do for it.
 */
public final class CassandraBackend implements Backend {

  private final StatementLimiter limiter;
  private final StepwiseQuorumClient quorum;
  private final Participant participant;
  private final LeaseReaper leaseReaper;
  private final PollingWatchService watches;

  public CassandraBackend(
      EventLoop loop,
      StatementStore cells,
      BiFunction<QuorumClient, HelperLink, Participant> newParticipant) {
    this.limiter = new StatementLimiter(loop, cells);
    this.quorum = new StepwiseQuorumClient(loop, limiter, this::timeLeases);
    this.participant = newParticipant.apply(quorum, HelperLink.NONE);
    BackgroundCalls calls = new BackgroundCalls(loop, participant);
    this.leaseReaper = new LeaseReaper(calls);
    this.watches = new PollingWatchService(calls, quorum::timeoutCause);
  }

  /**
   * With no nodes to end dead holders' leases, a client times every lease that it comes across. So
   * an attempt to acquire that fails because of a dead holder frees the name one lease later.
   */
  private void timeLeases(String name, Cell proposal) {
    StateHeader header = StateHeader.of(proposal);
    boolean timed =
        header != null
            && ObjectTypes.named(header.type()).maintenance() == ObjectType.Maintenance.LEASES;
    ObjectState state = timed ? ProposalCodec.stateOf(proposal) : null;
    leaseReaper.observe(name, state == null ? ObjectState.absent(0) : state);
  }

  @Override
  public QuorumClient quorum() {
    return quorum;
  }

  @Override
  public Participant participant() {
    return participant;
  }

  @Override
  public WatchService watches() {
    return watches;
  }

  @Override
  public ReplicaSetClient requireNativeNodes(String what) {
    throw new UnsupportedOperationException(
        what + " needs Quorate's own nodes, and this client is on Cassandra");
  }

  @Override
  public String timeoutCause() {
    return quorum.timeoutCause();
  }

  @Override
  public void close() {
    watches.close();
    leaseReaper.close();
    limiter.close();
  }
}
