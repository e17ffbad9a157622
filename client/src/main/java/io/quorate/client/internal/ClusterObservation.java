package io.quorate.client.internal;

import io.quorate.client.Election;
import io.quorate.client.Election.Leader;
import io.quorate.client.internal.hints.Observer;
import io.quorate.client.internal.hints.Scope;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.lease.LeaseType;
import io.quorate.construction.internal.types.Spoilt;
import io.quorate.construction.internal.types.State;
import io.quorate.construction.internal.types.TypeMismatch;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Tells a listener of each new leader. It keeps only the latest, so a slow one costs nothing. */
final class ClusterObservation implements Election.Observation, Observer {
  private final Platform platform;
  private final String name;
  private final Consumer<Optional<Leader>> listener;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();

  // These belong to the loop.
  private Cancellable watch = Cancellable.NOTHING;
  private Optional<Leader> latest = Optional.empty();
  private Optional<Leader> told = Optional.empty();
  private boolean toldAny;
  private boolean telling;

  private ClusterObservation(Platform platform, String name, Consumer<Optional<Leader>> listener) {
    this.platform = platform;
    this.name = name;
    this.listener = listener;
  }

  static ClusterObservation start(
      Caller caller, Protocols protocols, String name, Consumer<Optional<Leader>> listener) {
    ClusterObservation observation = new ClusterObservation(caller.platform(), name, listener);
    // A call, so that a client which is closing either refuses it or ends it.
    Request<Boolean> open =
        new Request<>(
            name,
            0,
            call -> {
              observation.open(protocols);
              call.succeed(true);
            });
    var unused = caller.async(open).exceptionally(observation.ended::completeExceptionally);
    return observation;
  }

  private void open(Protocols protocols) {
    watch = protocols.watches().watch(Scope.name(name), this);
    var unused = ended.whenCompleteAsync((done, failure) -> watch.cancel(), platform.loop());
  }

  @Override
  public CompletableFuture<Void> ended() {
    return ended;
  }

  @Override
  public void close() {
    ended.complete(null);
  }

  @Override
  public void onState(String unused, State state) {
    try {
      latest = ClusterElection.leaderOf(LeaseType.lineOf(state, LeaseType.ELECTION));
      tell();
    } catch (TypeMismatch | Spoilt e) {
      onFailure(new Outcome.Threw<Boolean>(e));
    }
  }

  @Override
  public void onCurrent() {
    tell();
  }

  @Override
  public void onFailure(Outcome<?> failure) {
    watch.cancel();
    platform
        .callbacks()
        .execute(() -> ended.completeExceptionally(Caller.failureOf(name, failure)));
  }

  private void tell() {
    if (telling || (toldAny && latest.equals(told))) {
      return;
    }
    Optional<Leader> leader = latest;
    told = leader;
    toldAny = true;
    telling = true;
    platform.callbacks().execute(() -> deliver(leader));
  }

  private void deliver(Optional<Leader> leader) {
    if (ended.isDone()) {
      return;
    }
    try {
      listener.accept(leader);
    } catch (Throwable thrown) {
      ended.completeExceptionally(thrown);
    }
    platform
        .loop()
        .execute(
            () -> {
              telling = false;
              tell();
            });
  }
}
