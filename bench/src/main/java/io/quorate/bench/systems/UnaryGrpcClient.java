package io.quorate.bench.systems;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.grpc.CallOptions;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.StreamObserver;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.grpc.ChannelFactory;
import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.client.internal.wire.Address;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Makes plain unary gRPC calls. The drivers of etcd and of the gateway share this client, so that
 * only the servers differ.
 */
final class UnaryGrpcClient implements AutoCloseable {
  private final NettyLoop loop = new NettyLoop("bench-unary");
  private final List<ManagedChannel> channels;
  private final GatewayRouting routing;
  private final Duration timeout;
  private final boolean failsOver;
  private final AtomicInteger current;

  private UnaryGrpcClient(
      List<Address> nodes, int first, GatewayRouting routing, Duration timeout, boolean failsOver) {
    this.channels = nodes.stream().map(this::channel).toList();
    this.routing = routing;
    this.timeout = timeout;
    this.failsOver = failsOver;
    this.current = new AtomicInteger(first % nodes.size());
  }

  static UnaryGrpcClient to(List<Address> nodes, int first, GatewayRouting routing) {
    return new UnaryGrpcClient(nodes, first, routing, QuorateClient.DEFAULT_TIMEOUT, false);
  }

  /**
   * Makes a client that stays connected to all nodes, and moves on to the next one whenever a call
   * fails. The failed call is not repeated.
   */
  static UnaryGrpcClient withFailover(List<Address> nodes, int first, Duration timeout) {
    UnaryGrpcClient grpc = new UnaryGrpcClient(nodes, first, GatewayRouting.ONE, timeout, true);
    grpc.channels.forEach(channel -> channel.getState(true));
    return grpc;
  }

  <Q, A> CompletableFuture<A> call(MethodDescriptor<Q, A> method, Q request) {
    return call(method, request, timeout);
  }

  <Q, A> CompletableFuture<A> call(MethodDescriptor<Q, A> method, Q request, Duration callTimeout) {
    int node =
        switch (routing) {
          case ONE -> current.get();
          case ROUND_ROBIN -> Math.floorMod(current.getAndIncrement(), channels.size());
        };
    CompletableFuture<A> answer = new CompletableFuture<>();
    CallOptions options = CallOptions.DEFAULT.withDeadlineAfter(callTimeout.toNanos(), NANOSECONDS);
    ClientCalls.asyncUnaryCall(
        channels.get(node).newCall(method, options),
        request,
        new StreamObserver<>() {
          @Override
          public void onNext(A value) {
            answer.complete(value);
          }

          @Override
          public void onError(Throwable failure) {
            failOverFrom(node);
            answer.completeExceptionally(failure);
          }

          @Override
          public void onCompleted() {}
        });
    return answer;
  }

  @Override
  public void close() {
    channels.forEach(ManagedChannel::shutdownNow);
    loop.close();
  }

  private void failOverFrom(int node) {
    int next = (node + 1) % channels.size();
    if (failsOver && current.compareAndSet(node, next)) {
      channels.get(next).resetConnectBackoff();
    }
  }

  private ManagedChannel channel(Address node) {
    return NettyChannelBuilder.forAddress(
            node.host(), node.port(), InsecureChannelCredentials.create())
        .eventLoopGroup(loop.eventLoop())
        .channelType(NioSocketChannel.class)
        .directExecutor()
        .disableRetry()
        .flowControlWindow(ChannelFactory.FLOW_CONTROL_BYTES)
        .build();
  }
}
