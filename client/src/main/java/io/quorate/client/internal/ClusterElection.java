package io.quorate.client.internal;

import static java.util.Objects.requireNonNull;

import io.quorate.client.Election;
import io.quorate.construction.internal.lease.LeaseType;
import io.quorate.construction.internal.lease.Line;
import io.quorate.construction.internal.lease.Terms;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A handle on an election. */
record ClusterElection(Bidder bidder, Protocols protocols, Terms terms) implements Election {
  @Override
  public Leadership campaign(String value) {
    return bidder.acquire(terms.withValue(value), Waits.FOR_EVER).orElseThrow();
  }

  @Override
  public Optional<Leadership> campaign(String value, Duration wait) {
    return bidder.acquire(terms.withValue(value), Waits.toNanos(wait)).map(Leadership.class::cast);
  }

  @Override
  public Optional<Leader> leader() {
    return leaderOf(bidder.caller().sync(read()));
  }

  @Override
  public Observation observe(Consumer<Optional<Leader>> listener) {
    return ClusterObservation.start(
        bidder.caller(), protocols, bidder.name(), requireNonNull(listener, "listener"));
  }

  @Override
  public CompletableFuture<Leadership> campaignAsync(String value) {
    return bidder.acquireAsync(terms.withValue(value), Waits.FOR_EVER, Optional::orElseThrow);
  }

  @Override
  public CompletableFuture<Optional<Leadership>> campaignAsync(String value, Duration wait) {
    return bidder.acquireAsync(
        terms.withValue(value), Waits.toNanos(wait), got -> got.map(Leadership.class::cast));
  }

  @Override
  public CompletableFuture<Optional<Leader>> leaderAsync() {
    return bidder.caller().async(read()).thenApply(ClusterElection::leaderOf);
  }

  static Optional<Leader> leaderOf(Line line) {
    return line.holders().stream().findFirst().map(held -> new Leader(held.value(), held.token()));
  }

  private Request<Line> read() {
    return protocols.invoke(bidder.name(), LeaseType.read(LeaseType.ELECTION));
  }
}
