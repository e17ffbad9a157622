package io.quorate.server.internal.gateway;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.internal.grpc.ChannelFactory;
import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.proto.internal.ReplicaGrpc;
import io.quorate.proto.internal.ReplicaProto.DescribeRequest;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.proto.v1.CounterAddRequest;
import io.quorate.proto.v1.CounterAddResponse;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.server.internal.node.Ports;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Node a forwards updates to a stand-in for node b. An answer says where it was served. */
class UpdateForwarderTest {
  private static final long HERE = 1;
  private static final long AT_HOME = 2;

  private final NettyLoop loop = new NettyLoop("test");
  private final ChannelFactory channels = new ChannelFactory(loop);
  private final Address address = Ports.free();
  private final UpdateForwarder homes =
      new UpdateForwarder(
          loop, channels, "a", MemberList.parse("a=" + Ports.free() + ",b=" + address));
  private final AtomicInteger servedHere = new AtomicInteger();
  private volatile Consumer<StreamObserver<CounterAddResponse>> behaviour =
      reply -> {
        reply.onNext(CounterAddResponse.newBuilder().setValue(AT_HOME).build());
        reply.onCompleted();
      };
  private Server home;

  @BeforeEach
  void startHome() throws IOException {
    home =
        NettyServerBuilder.forAddress(Ports.check(address))
            .addService(
                new ReplicaGrpc.ReplicaImplBase() {
                  @Override
                  public void describe(DescribeRequest request, StreamObserver<NodeInfo> reply) {
                    reply.onNext(NodeInfo.getDefaultInstance());
                    reply.onCompleted();
                  }
                })
            .addService(
                new ObjectsGrpc.ObjectsImplBase() {
                  @Override
                  public void counterAdd(
                      CounterAddRequest request, StreamObserver<CounterAddResponse> reply) {
                    behaviour.accept(reply);
                  }
                })
            .build()
            .start();
  }

  @AfterEach
  void stop() {
    home.shutdownNow();
    loop.run(homes::close);
    channels.close();
    loop.close();
  }

  @Test
  void onlyContestedNamesAreHandedOverAndTheySpreadOverTheNodes() {
    nameAtHome();
    List<String> names = IntStream.range(0, 100).mapToObj(i -> "fresh/" + i).toList();
    assertThat(names).map(name -> add(name).join()).containsOnly(HERE);
    loop.run(() -> names.forEach(homes::markContested));
    assertThat(names.stream().filter(name -> add(name).join() == AT_HOME).count())
        .isBetween(30L, 70L);
  }

  @Test
  void writeThatMayHaveHappenedIsNeverRepeated() {
    String name = nameAtHome();
    behaviour = reply -> home.shutdownNow();
    int before = servedHere.get();
    assertThatThrownBy(add(name)::join).hasCauseInstanceOf(OutcomeUnknownException.class);
    assertThat(servedHere).hasValue(before);
    assertThat(add(name).join()).isEqualTo(HERE);
  }

  @Test
  void writeThatTheHomeRefusedIsServedHere() {
    String name = nameAtHome();
    Metadata trailers = new Metadata();
    trailers.put(
        Metadata.Key.of("quorate-outcome", Metadata.ASCII_STRING_MARSHALLER), "not-applied");
    behaviour = reply -> reply.onError(Status.UNAVAILABLE.asException(trailers));
    assertThat(add(name).join()).isEqualTo(HERE);
  }

  @Test
  void silentHomeIsPassedOver() throws InterruptedException {
    String name = nameAtHome();
    behaviour = reply -> {};
    CompletableFuture<Long> stuck = add(name);
    Thread.sleep(250);
    assertThat(add(name).join()).isEqualTo(HERE);
    assertThat(stuck).isNotDone();
  }

  /** Also waits until the home has answered its probe. */
  private String nameAtHome() {
    for (int i = 0; i < 3000; i++) {
      String name = "name/" + i;
      loop.run(() -> homes.markContested(name));
      if (add(name).join() == AT_HOME) {
        return name;
      }
      LockSupport.parkNanos(MILLISECONDS.toNanos(10));
    }
    throw new AssertionError("nothing was handed over");
  }

  private CompletableFuture<Long> add(String name) {
    LongFunction<CompletableFuture<CounterAddResponse>> here =
        nanos -> {
          servedHere.incrementAndGet();
          return CompletableFuture.completedFuture(
              CounterAddResponse.newBuilder().setValue(HERE).build());
        };
    var request = CounterAddRequest.newBuilder().setName(name).build();
    return CompletableFuture.completedFuture(request)
        .thenComposeAsync(
            sent ->
                homes.serve(
                    ObjectsGrpc.getCounterAddMethod(), name, sent, SECONDS.toNanos(60), here),
            loop)
        .thenApply(CounterAddResponse::getValue);
  }
}
