package io.quorate.server.internal.rpc;

import io.quorate.client.Versioned;
import io.quorate.client.internal.Client;
import io.quorate.client.internal.KeyWatch;
import io.quorate.client.internal.hints.Scope;
import io.quorate.proto.v1.WatchRequest;
import io.quorate.proto.v1.WatchResponse;
import java.util.Optional;
import java.util.function.Supplier;

/** One call of {@code KeyValue.Watch}. While its caller does not read, neither does the watch. */
final class WatchStream implements KeyWatch.Sink {
  private final Responses<WatchResponse> responses;
  private final Account account = Account.current();
  private final KeyWatch watch;

  private WatchStream(Scope scope, Responses<WatchResponse> responses) {
    this.responses = responses;
    this.watch = new KeyWatch(scope, this);
  }

  static void serve(Client client, WatchRequest request, Responses<WatchResponse> responses) {
    Scope scope = KeyWatch.scopeOf(request.getKey(), request.getPrefix());
    KeyWatch watch = new WatchStream(scope, responses).watch;
    responses.onReady(watch::resume);
    responses.onEnd(watch::cancel);
    watch.start(client.protocols().watches());
  }

  @Override
  public void onChange(String key, Supplier<Optional<Versioned>> value) {
    WatchResponse.Builder response = WatchResponse.newBuilder();
    value
        .get()
        .ifPresentOrElse(
            versioned -> response.setPut(KeyValueCalls.toEntry(key, versioned)),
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
  public boolean hasRoom() {
    return responses.isReady();
  }

  @Override
  public void holding(long bytes) {
    account.hold(bytes);
  }

  private void send(WatchResponse.Builder response) {
    responses.send(response.build());
  }
}
