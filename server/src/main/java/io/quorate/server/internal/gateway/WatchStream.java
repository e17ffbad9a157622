package io.quorate.server.internal.gateway;

import io.quorate.client.internal.store.TypedStore;
import io.quorate.client.internal.store.TypedWatch;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.server.internal.grpc.CallMemoryTracker;
import io.quorate.server.internal.grpc.ResponseStream;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * One call of {@code Watch} or {@code ObjectWatch}. While its caller does not read, neither does
 * the watch.
 */
final class WatchStream<A> implements TypedWatch.Sink {
  /** Makes the response for each kind of event. */
  record Events<A>(
      BiFunction<String, ObjectState, A> put,
      Function<String, A> deleted,
      A current,
      Function<String, A> cutOff) {}

  private final Events<A> events;
  private final ResponseStream<A> responses;
  private final CallMemoryTracker memory = CallMemoryTracker.current();

  private WatchStream(Events<A> events, ResponseStream<A> responses) {
    this.events = events;
    this.responses = responses;
  }

  static <A> void serve(
      TypedStore store,
      String name,
      boolean prefix,
      Events<A> events,
      ResponseStream<A> responses) {
    TypedWatch watch =
        new TypedWatch(
            TypedWatch.filterOf(name, prefix), store.types(), new WatchStream<>(events, responses));
    responses.onReady(watch::resume);
    responses.onEnd(watch::cancel);
    watch.start(store.access().context().watches());
  }

  @Override
  public void onChange(String name, Optional<ObjectState> state) {
    responses.send(
        state.isPresent() ? events.put().apply(name, state.get()) : events.deleted().apply(name));
  }

  @Override
  public void onCurrent() {
    responses.send(events.current());
  }

  @Override
  public void onCutOff(String why) {
    responses.send(events.cutOff().apply(why));
  }

  @Override
  public void onFailure(RuntimeException failure) {
    responses.fail(failure);
  }

  @Override
  public boolean isReady() {
    return responses.isReady();
  }

  @Override
  public void onMemoryUsage(long bytes) {
    memory.setHandlerBytes(bytes);
  }
}
