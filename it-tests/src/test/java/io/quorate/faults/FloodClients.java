package io.quorate.faults;

import static java.util.concurrent.TimeUnit.MINUTES;

import io.grpc.Attributes;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ClientTransportFilter;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.quorate.client.internal.wire.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Clients that flood one node with calls. They read no response unless a test asks them to. */
final class FloodClients implements AutoCloseable {
  private final Address node;
  private final List<ManagedChannel> connections = new ArrayList<>();
  private final AtomicInteger ended = new AtomicInteger();
  private final AtomicInteger cutOff = new AtomicInteger();

  FloodClients(Address node) {
    this.node = node;
  }

  /** The flow-control window is small, so that unread responses stay in the node's memory. */
  ManagedChannel connect() {
    ManagedChannel channel =
        GatewayApi.channelTo(node)
            .flowControlWindow(64 << 10)
            .addTransportFilter(
                new ClientTransportFilter() {
                  @Override
                  public void transportTerminated(Attributes transport) {
                    cutOff.incrementAndGet();
                  }
                })
            .build();
    connections.add(channel);
    return channel;
  }

  <Q, A> ClientCall<Q, A> call(ManagedChannel channel, MethodDescriptor<Q, A> method) {
    return call(channel, method, response -> {});
  }

  <Q, A> ClientCall<Q, A> call(
      ManagedChannel channel, MethodDescriptor<Q, A> method, Consumer<A> onResponse) {
    // Without a long deadline, a slow gateway would turn most of the flood away.
    ClientCall<Q, A> call =
        channel.newCall(method, CallOptions.DEFAULT.withDeadlineAfter(5, MINUTES));
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onMessage(A response) {
            onResponse.accept(response);
          }

          @Override
          public void onClose(Status status, Metadata trailers) {
            ended.incrementAndGet();
          }
        },
        new Metadata());
    return call;
  }

  <Q, A> void open(
      int connections,
      int callsEach,
      MethodDescriptor<Q, A> method,
      Consumer<ClientCall<Q, A>> use) {
    for (int i = 0; i < connections; i++) {
      ManagedChannel channel = connect();
      for (int j = 0; j < callsEach; j++) {
        use.accept(call(channel, method));
      }
    }
  }

  /** A call that has unread responses does not end, even if its connection has. */
  int callsEnded() {
    return ended.get();
  }

  int connectionsCutOff() {
    return cutOff.get();
  }

  @Override
  public void close() {
    connections.forEach(ManagedChannel::shutdownNow);
  }
}
