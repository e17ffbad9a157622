package io.quorate.client.internal.grpc;

import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.quorate.client.internal.security.Credentials;
import io.quorate.client.internal.wire.Address;
import io.quorate.proto.internal.ReplicaGrpc;
import io.quorate.proto.internal.ReplicaProto.DescribeRequest;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Asks single nodes to describe themselves, without needing a majority. */
public final class NodeProbe implements AutoCloseable {
  /** What a node said of itself, or else why it did not. */
  public record Result(Address address, @Nullable NodeInfo node, String problem) {}

  private final NettyLoop loop = new NettyLoop("quorate-probe");
  private final ChannelFactory channels;

  public NodeProbe() {
    this(Credentials.NONE);
  }

  public NodeProbe(Credentials credentials) {
    channels = new ChannelFactory(loop, credentials);
  }

  /** The future completes within the timeout, and never fails. */
  public CompletableFuture<Result> describe(Address address, Duration timeout) {
    CompletableFuture<Result> probe = new CompletableFuture<>();
    Consumer<String> failed = why -> probe.complete(new Result(address, null, why));
    loop.execute(
        () -> {
          loop.schedule(timeout.toNanos(), () -> failed.accept("no answer"));
          askEveryIp(address, probe, failed);
        });
    return probe;
  }

  /** The first node that answers at any of the host's IP addresses stands for the host. */
  private void askEveryIp(
      Address address, CompletableFuture<Result> probe, Consumer<String> failed) {
    AtomicInteger open = new AtomicInteger(1);
    Consumer<String> oneFailed =
        why -> {
          if (open.decrementAndGet() == 0) {
            failed.accept(why);
          }
        };
    Consumer<ManagedChannel> ask = channel -> ask(address, channel, probe, oneFailed);
    channels.open(
        address,
        (ip, others) -> {
          open.addAndGet(others.size());
          others.forEach(other -> channels.open(address.withIp(other), ask, oneFailed));
        },
        ask,
        oneFailed);
  }

  private static void ask(
      Address address,
      ManagedChannel channel,
      CompletableFuture<Result> probe,
      Consumer<String> failed) {
    var unused = probe.thenRun(channel::shutdownNow);
    ReplicaGrpc.newStub(channel)
        .describe(
            DescribeRequest.getDefaultInstance(),
            new StreamObserver<>() {
              @Override
              public void onNext(NodeInfo node) {
                probe.complete(new Result(address, node, ""));
              }

              @Override
              public void onError(Throwable error) {
                failed.accept(ChannelFactory.describe(Status.fromThrowable(error)));
              }

              @Override
              public void onCompleted() {}
            });
  }

  @Override
  public void close() {
    channels.close();
    loop.close();
  }
}
