package io.quorate.cassandra.internal;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.Backend;
import io.quorate.client.internal.hints.Watches;
import io.quorate.client.internal.quorum.Replicas;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Quorum;
import io.quorate.construction.internal.pipelined.Participant;
import org.jspecify.annotations.Nullable;

/** A store that has cells and nothing else. The client stands in for what nodes would do. */
public final class CassandraBackend implements Backend {
  private final Loop loop;
  private final Window window;
  private final StepwiseQuorum quorum;
  private @Nullable Sentry sentry;
  private @Nullable Polls polls;

  public CassandraBackend(Loop loop, Cells cells) {
    this.loop = loop;
    this.window = new Window(loop, cells);
    this.quorum =
        new StepwiseQuorum(loop, window, (name, cell) -> requireNonNull(sentry).saw(name, cell));
  }

  @Override
  public Quorum quorum() {
    return quorum;
  }

  @Override
  public Watches serve(Participant participant) {
    sentry = new Sentry(loop, participant);
    polls = new Polls(loop, participant, quorum::timeoutCause);
    return polls;
  }

  @Override
  public Replicas replicasFor(String what) {
    throw new UnsupportedOperationException(
        what + " needs Quorate's own nodes, and this client is on Cassandra");
  }

  @Override
  public String timeoutCause() {
    return quorum.timeoutCause();
  }

  @Override
  public void close() {
    requireNonNull(polls).close();
    requireNonNull(sentry).close();
    window.close();
  }
}
