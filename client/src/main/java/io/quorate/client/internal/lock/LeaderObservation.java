package io.quorate.client.internal.lock;

import io.quorate.client.Election;
import io.quorate.client.Election.Leader;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.call.ClientRuntime;
import io.quorate.client.internal.call.EventDispatcher;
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

/**
 * Watches an election, and tells a user's listener of each new leader. A listener that is slow
 * skips to the latest leader, so no events pile up.
 */
final class LeaderObservation implements Election.Observation, WatchListener {
  private final ClientRuntime runtime;
  private final String name;
  private final Consumer<Optional<Leader>> listener;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();

  private final EventDispatcher events;

  // Only the loop uses these two.
  private Cancellable watch = Cancellable.NOTHING;
  private Optional<Leader> latest = Optional.empty();

  // Only the events use these two, and they run one at a time.
  private Optional<Leader> delivered = Optional.empty();
  private boolean deliveredAny;

  private LeaderObservation(
      ClientRuntime runtime, String name, Consumer<Optional<Leader>> listener) {
    this.runtime = runtime;
    this.name = name;
    this.listener = listener;
    this.events = new EventDispatcher(runtime, ended::completeExceptionally, () -> {});
  }

  static LeaderObservation start(
      CallExecutor executor,
      ClientContext context,
      String name,
      Consumer<Optional<Leader>> listener) {
    LeaderObservation observation = new LeaderObservation(executor.runtime(), name, listener);
    // The watch is opened by a call, so that a client which is closing refuses it or ends it.
    CallRequest<Boolean> open =
        new CallRequest<>(
            name,
            0,
            call -> {
              observation.open(context);
              call.succeed(true);
            });
    var unused = executor.async(open).exceptionally(observation.ended::completeExceptionally);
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
      publish();
    } catch (TypeMismatch | UnreadableState e) {
      onFailure(new Outcome.Thrown<Boolean>(e));
    }
  }

  @Override
  public void onCurrent() {
    publish();
  }

  @Override
  public void onFailure(Outcome.Failure<?> failure) {
    watch.cancel();
    runtime
        .callbacks()
        .execute(() -> ended.completeExceptionally(CallExecutor.toException(name, failure)));
  }

  private void publish() {
    Optional<Leader> leader = latest;
    events.replace(() -> deliver(leader));
  }

  private void deliver(Optional<Leader> leader) {
    if (!ended.isDone() && !(deliveredAny && leader.equals(delivered))) {
      deliveredAny = true;
      delivered = leader;
      listener.accept(leader);
    }
  }
}
