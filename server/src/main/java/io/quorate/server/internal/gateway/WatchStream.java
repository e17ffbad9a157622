package io.quorate.server.internal.gateway;

import io.quorate.client.Versioned;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.kv.KeyWatchAdapter;
import io.quorate.client.internal.watch.WatchFilter;
import io.quorate.proto.v1.WatchRequest;
import io.quorate.proto.v1.WatchResponse;
import io.quorate.server.internal.grpc.CallMemoryTracker;
import io.quorate.server.internal.grpc.ResponseStream;
import java.util.Optional;
import java.util.function.Supplier;

/** One call of {@code KeyValue.Watch}. While its caller does not read, neither does the watch. */
final class WatchStream implements KeyWatchAdapter.Sink {
  private final ResponseStream<WatchResponse> responses;
  private final CallMemoryTracker memory = CallMemoryTracker.current();
  private final KeyWatchAdapter watch;

  private WatchStream(WatchFilter scope, ResponseStream<WatchResponse> responses) {
    this.responses = responses;
    this.watch = new KeyWatchAdapter(scope, this);
  }

  static void serve(
      QuorateClient client, WatchRequest request, ResponseStream<WatchResponse> responses) {
    WatchFilter scope = KeyWatchAdapter.filterOf(request.getKey(), request.getPrefix());
    KeyWatchAdapter watch = new WatchStream(scope, responses).watch;
    responses.onReady(watch::resume);
    responses.onEnd(watch::cancel);
    watch.start(client.context().watches());
  }

  @Override
  public void onChange(String key, Supplier<Optional<Versioned>> value) {
    WatchResponse.Builder response = WatchResponse.newBuilder();
    value
        .get()
        .ifPresentOrElse(
            versioned -> response.setPut(KeyValueHandlers.toEntry(key, versioned)),
            () -> response.getDeletedBuilder().setKey(key));
    send(response);
  }

  @Override
  public void onCurrent() {
    send(WatchResponse.newBuilder().setCurrent(WatchResponse.Current.getDefaultInstance()));
  }

  @Override
  public void onCutOff(String why) {
    send(WatchResponse.newBuilder().setCutOff(WatchResponse.CutOff.newBuilder().setReason(why)));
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

  private void send(WatchResponse.Builder response) {
    responses.send(response.build());
  }
}
