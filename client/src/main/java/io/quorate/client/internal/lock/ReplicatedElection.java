package io.quorate.client.internal.lock;

import static java.util.Objects.requireNonNull;

import io.quorate.client.Election;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.call.Waits;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import io.quorate.construction.internal.type.semaphore.SemaphoreType;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A user's handle on an election, which is a lock whose entries carry the candidates' values. */
public record ReplicatedElection(LeaseAcquirer acquirer, ClientContext context, LeaseSpec spec)
    implements Election {
  @Override
  public Leadership campaign(String value) {
    return acquirer.acquire(spec.withValue(value), Waits.FOR_EVER).orElseThrow();
  }

  @Override
  public Optional<Leadership> campaign(String value, Duration wait) {
    return acquirer.acquire(spec.withValue(value), Waits.toNanos(wait)).map(Leadership.class::cast);
  }

  @Override
  public Optional<Leader> leader() {
    return leaderOf(acquirer.executor().sync(read()));
  }

  @Override
  public Observation observe(Consumer<Optional<Leader>> listener) {
    return LeaderObservation.start(
        acquirer.executor(), context, acquirer.name(), requireNonNull(listener, "listener"));
  }

  @Override
  public CompletableFuture<Leadership> campaignAsync(String value) {
    return acquirer.acquireAsync(spec.withValue(value), Waits.FOR_EVER, Optional::orElseThrow);
  }

  @Override
  public CompletableFuture<Optional<Leadership>> campaignAsync(String value, Duration wait) {
    return acquirer.acquireAsync(
        spec.withValue(value), Waits.toNanos(wait), got -> got.map(Leadership.class::cast));
  }

  @Override
  public CompletableFuture<Optional<Leader>> leaderAsync() {
    return acquirer.executor().async(read()).thenApply(ReplicatedElection::leaderOf);
  }

  static Optional<Leader> leaderOf(SemaphoreState semaphore) {
    return semaphore.holders().stream()
        .findFirst()
        .map(held -> new Leader(held.value(), held.token()));
  }

  private CallRequest<SemaphoreState> read() {
    return context.invoke(acquirer.name(), new SemaphoreCommand.Read(SemaphoreType.ELECTION));
  }
}
