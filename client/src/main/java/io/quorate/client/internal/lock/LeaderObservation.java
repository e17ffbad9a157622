package io.quorate.client.internal.lock;

import io.quorate.client.Election;
import io.quorate.client.Election.Leader;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.call.ClientRuntime;
import io.quorate.client.internal.watch.WatchFilter;
import io.quorate.client.internal.watch.WatchListener;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TypeMismatch;
import io.quorate.construction.internal.object.UnreadableState;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import io.quorate.construction.internal.type.semaphore.SemaphoreType;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Tells a listener of each new leader. It keeps only the latest, so a slow one costs nothing. */
final class LeaderObservation implements Election.Observation, WatchListener {
  private final ClientRuntime runtime;
  private final String name;
  private final Consumer<Optional<Leader>> listener;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();

  // These belong to the loop.
  private Cancellable watch = Cancellable.NOTHING;
  private Optional<Leader> latest = Optional.empty();
  private Optional<Leader> told = Optional.empty();
  private boolean toldAny;
  private boolean telling;

  private LeaderObservation(
      ClientRuntime runtime, String name, Consumer<Optional<Leader>> listener) {
    this.runtime = runtime;
    this.name = name;
    this.listener = listener;
  }

  static LeaderObservation start(
      CallExecutor caller,
      ClientContext context,
      String name,
      Consumer<Optional<Leader>> listener) {
    LeaderObservation observation = new LeaderObservation(caller.runtime(), name, listener);
    // A call, so that a client which is closing either refuses it or ends it.
    CallRequest<Boolean> open =
        new CallRequest<>(
            name,
            0,
            call -> {
              observation.open(context);
              call.succeed(true);
            });
    var unused = caller.async(open).exceptionally(observation.ended::completeExceptionally);
    return observation;
  }

  private void open(ClientContext context) {
    watch = context.watches().watch(WatchFilter.name(name), this);
    var unused = ended.whenCompleteAsync((done, failure) -> watch.cancel(), runtime.loop());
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
  public void onState(String unused, ObjectState state) {
    try {
      latest =
          ReplicatedElection.leaderOf(
              SemaphoreState.decode(state, List.of(SemaphoreType.ELECTION)));
      tell();
    } catch (TypeMismatch | UnreadableState e) {
      onFailure(new Outcome.Thrown<Boolean>(e));
    }
  }

  @Override
  public void onCurrent() {
    tell();
  }

  @Override
  public void onFailure(Outcome.Failure<?> failure) {
    watch.cancel();
    runtime
        .callbacks()
        .execute(() -> ended.completeExceptionally(CallExecutor.toException(name, failure)));
  }

  private void tell() {
    if (telling || (toldAny && latest.equals(told))) {
      return;
    }
    Optional<Leader> leader = latest;
    told = leader;
    toldAny = true;
    telling = true;
    runtime.callbacks().execute(() -> deliver(leader));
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
    runtime
        .loop()
        .execute(
            () -> {
              telling = false;
              tell();
            });
  }
}
