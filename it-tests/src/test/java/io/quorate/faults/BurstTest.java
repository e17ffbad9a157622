package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.quorate.client.Quorate;
import io.quorate.proto.v1.GetRequest;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.PutRequest;
import io.quorate.proto.v1.WatchRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Clients that read their responses, but ask for more at once than a node with the smallest budget
 * can hold. They keep their connections and learn every outcome, and the node logs no stack trace.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("slow")
class BurstTest {
  private static final Metadata.Key<String> OUTCOME =
      Metadata.Key.of("quorate-outcome", Metadata.ASCII_STRING_MARSHALLER);
  private static final ByteString MEBIBYTE = ByteString.copyFrom(new byte[1 << 20]);
  private static final String DONE = "OK";
  private static final String REFUSED = "UNAVAILABLE not-applied";

  private final NodeProcesses processes = new NodeProcesses("burst", 1);
  private Quorate sdk;
  private FloodClients clients;

  @BeforeAll
  void start() {
    processes.nodes.start(0);
    processes.awaitServing(0);
    sdk = processes.connect();
  }

  @BeforeEach
  void connect() {
    clients = new FloodClients(processes.nodes.address(0));
  }

  @AfterEach
  void noConnectionWasClosedAndNoStackTraceLogged() {
    int cutOff = clients.connectionsCutOff();
    clients.close();
    assertThat(processes.directory.resolve("n1.log"))
        .content()
        .doesNotContain("\tat ", "Closing the connection");
    assertThat(cutOff).isZero();
  }

  @AfterAll
  void stop() {
    sdk.close();
    processes.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 100})
  void eachOf200LargePutsIsAppliedOrRefused(int connections) {
    List<ManagedChannel> channels = Stream.generate(clients::connect).limit(connections).toList();
    channels.forEach(channel -> assertThat(get(channel, "absent").join()).isEqualTo(DONE));
    String prefix = "burst/" + connections + "/";
    List<String> endings =
        await(
            IntStream.range(0, 200).mapToObj(i -> put(channels.get(i % connections), prefix + i)));

    assertThat(endings).contains(DONE).isSubsetOf(DONE, REFUSED);
    for (int i = 0; i < 200; i++) {
      assertThat(sdk.keyValue().delete(prefix + i))
          .as("put %d", i)
          .isEqualTo(endings.get(i).equals(DONE));
    }
  }

  @Test
  void eachOf200LargeGetsIsAnsweredOrRefused() {
    ManagedChannel channel = clients.connect();
    assertThat(put(channel, "large").join()).isEqualTo(DONE);
    assertThat(await(Stream.generate(() -> get(channel, "large")).limit(200)))
        .contains(DONE)
        .isSubsetOf(DONE, REFUSED);
  }

  @Test
  void oneConnectionCarriesManyWatches() {
    ManagedChannel channel = clients.connect();
    var request = WatchRequest.newBuilder().setKey("watched").build();
    var watches =
        Stream.generate(() -> KeyValueGrpc.newBlockingStub(channel).watch(request))
            .limit(200)
            .toList();
    assertThat(watches).allMatch(watch -> watch.next().hasCurrent());
  }

  @ParameterizedTest
  @ValueSource(strings = {"identity", "gzip"})
  void oversizedMessageIsRefusedByEveryKindOfMethod(String compression) {
    ManagedChannel channel = clients.connect();
    CallOptions options = CallOptions.DEFAULT.withCompression(compression);
    for (int size : List.of(4 << 20, 40 << 20)) {
      String text = "x".repeat(size);
      List<CompletableFuture<String>> single =
          List.of(
              call(
                  channel,
                  KeyValueGrpc.getPutMethod(),
                  options,
                  PutRequest.newBuilder().setKey(text).build()),
              call(
                  channel,
                  KeyValueGrpc.getWatchMethod(),
                  options,
                  WatchRequest.newBuilder().setKey(text).build()),
              call(
                  channel,
                  HealthGrpc.getCheckMethod(),
                  options,
                  HealthCheckRequest.newBuilder().setService(text).build()));
      assertThat(await(single.stream())).containsOnly("RESOURCE_EXHAUSTED not-applied");
      var listing = ServerReflectionRequest.newBuilder().setListServices(text).build();
      assertThat(
              call(channel, ServerReflectionGrpc.getServerReflectionInfoMethod(), options, listing)
                  .join())
          .isEqualTo("RESOURCE_EXHAUSTED");
    }
    var fitting = PutRequest.newBuilder().setKey(compression).setValue(MEBIBYTE).build();
    assertThat(call(channel, KeyValueGrpc.getPutMethod(), options, fitting).join()).isEqualTo(DONE);
    assertThat(sdk.keyValue().get(compression).orElseThrow().value())
        .isEqualTo(MEBIBYTE.toByteArray());
  }

  private static CompletableFuture<String> put(ManagedChannel channel, String key) {
    var request = PutRequest.newBuilder().setKey(key).setValue(MEBIBYTE).build();
    return call(channel, KeyValueGrpc.getPutMethod(), CallOptions.DEFAULT, request);
  }

  private static CompletableFuture<String> get(ManagedChannel channel, String key) {
    var request = GetRequest.newBuilder().setKey(key).build();
    return call(channel, KeyValueGrpc.getGetMethod(), CallOptions.DEFAULT, request);
  }

  /** Gives the call's status, followed by its outcome if the node names one. */
  private static <Q, A> CompletableFuture<String> call(
      ManagedChannel channel, MethodDescriptor<Q, A> method, CallOptions options, Q request) {
    CompletableFuture<String> ending = new CompletableFuture<>();
    ClientCall<Q, A> call = channel.newCall(method, options.withDeadlineAfter(Await.TIMEOUT));
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onClose(Status status, Metadata trailers) {
            String outcome = trailers.get(OUTCOME);
            ending.complete(status.getCode() + (outcome == null ? "" : " " + outcome));
          }
        },
        new Metadata());
    call.request(2);
    call.sendMessage(request);
    call.halfClose();
    return ending;
  }

  /** Starts all calls before it waits for any. */
  private static List<String> await(Stream<CompletableFuture<String>> calls) {
    return calls.toList().stream().map(CompletableFuture::join).toList();
  }
}
