package io.quorate.cassandra.internal;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.call.Backend;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.pipelined.Participant;
import org.jspecify.annotations.Nullable;

/** A store that has cells and nothing else. The client stands in for what nodes would do. */
public final class CassandraBackend implements Backend {
  private final EventLoop loop;
  private final StatementLimiter limiter;
  private final StepwiseQuorumClient quorum;
  private @Nullable ClientLeaseReaper leaseReaper;
  private @Nullable PollingWatchService watches;

  public CassandraBackend(EventLoop loop, StatementStore cells) {
    this.loop = loop;
    this.limiter = new StatementLimiter(loop, cells);
    this.quorum =
        new StepwiseQuorumClient(
            loop, limiter, (name, cell) -> requireNonNull(leaseReaper).onProposal(name, cell));
  }

  @Override
  public QuorumClient quorum() {
    return quorum;
  }

  @Override
  public WatchService openWatches(Participant participant) {
    leaseReaper = new ClientLeaseReaper(loop, participant);
    watches = new PollingWatchService(loop, participant, quorum::timeoutCause);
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
    requireNonNull(watches).close();
    requireNonNull(leaseReaper).close();
    limiter.close();
  }
}
