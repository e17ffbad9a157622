package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.grpc.ClientCall;
import io.grpc.MethodDescriptor.MethodType;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.Routing;
import io.quorate.client.Versioned;
import io.quorate.client.internal.grpc.NodeProbe;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Step;
import io.quorate.proto.internal.ReplicaGrpc;
import io.quorate.proto.internal.ReplicaProto.HelpResult;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.v1.GetRequest;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.PutRequest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/**
 * Floods one node, which exits if its heap passes 256 MiB or its direct memory 160 MiB. Each flood
 * asks for more than that, while an SDK client and a gateway client have to go on without an error.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("slow")
class FloodClientsTest {
  private static final byte[] MEBIBYTE = new byte[1 << 20];
  private static final GetRequest GET_LARGE = GetRequest.newBuilder().setKey("large").build();

  private final NodeProcesses processes = new NodeProcesses("flood", 1);
  private final Address node = processes.nodes.address(0);
  private final List<NonReadingClient> sockets = new ArrayList<>();
  private ReplicaRequest readLarge;
  private ClusterApi sdk;
  private ClusterApi gateway;
  private List<LoadThread> bystanders;
  private FloodClients flood;

  @BeforeAll
  void start() {
    processes.nodes.start(
        0, NodeProcesses.java(DirectMemoryGuard.class, "-XX:MaxDirectMemorySize=2g"));
    processes.awaitServing(0);
    sdk = new SdkApi(processes.connect());
    gateway = new GatewayApi(node, Await.TIMEOUT);
    sdk.put("large", MEBIBYTE);
    try (NodeProbe prober = new NodeProbe()) {
      var cluster = prober.describe(node, Await.TIMEOUT).join().node().getConfiguration();
      var request =
          ReplicaRequest.newBuilder().setCluster(cluster.getCluster()).setEpoch(cluster.getEpoch());
      for (int id = 0; id < 500; id++) {
        request.addExchanges(
            WireCodec.encode(id, Exchange.of("large", new Step.Read(CellKind.PROPOSAL))));
      }
      readLarge = request.build();
    }
  }

  @BeforeEach
  void startBystanders() {
    flood = new FloodClients(node);
    bystanders =
        List.of(
            new LoadThread("the SDK client", () -> sdk.add("by/sdk", 1)),
            new LoadThread("the gateway's client", () -> gateway.add("by/gateway", 1)));
  }

  @AfterEach
  void nodeLivesAndOthersGoOn() throws IOException {
    try {
      bystanders.forEach(LoadThread::awaitProgress);
    } finally {
      bystanders.forEach(LoadThread::stop);
      flood.close();
      for (NonReadingClient socket : sockets) {
        socket.close();
      }
      sockets.clear();
      assertThat(processes.nodes.child(0).process().isAlive())
          .as(processes.nodes.child(0).log())
          .isTrue();
    }
    bystanders.forEach(LoadThread::close);
  }

  @AfterAll
  void stop() {
    sdk.close();
    gateway.close();
    processes.close();
  }

  @Test
  void streamThatNeverReadsIsSlowedToAHaltAndGoesOnWhenItDoes() {
    var call = flood.call(flood.connect(), ReplicaGrpc.getExchangesMethod());
    Await.until("the stream is open", call::isReady);
    ReplicaRequest padded =
        readLarge.toBuilder()
            .clearExchanges()
            .addAllExchanges(readLarge.getExchangesList().subList(0, 4))
            .addAllExchanges(
                Collections.nCopies(500, WireCodec.encode(0, Exchange.of("x".repeat(1000)))))
            .build();
    long sent = 0;
    do {
      for (; call.isReady(); sent += padded.getSerializedSize()) {
        assertThat(sent).as("bytes that the node has taken").isLessThan(16 << 20);
        call.sendMessage(padded);
      }
      bystanders.forEach(LoadThread::awaitProgress);
    } while (call.isReady());

    call.request(Integer.MAX_VALUE);
    Await.until("the node takes requests again", call::isReady);
    assertThat(flood.connectionsCutOff()).isZero();
  }

  @Test
  void connectionWithManyStreamsThatNeverReadIsCutOff() {
    flood.open(1, 500, ReplicaGrpc.getExchangesMethod(), call -> call.sendMessage(readLarge));
    awaitCutOff(1);
  }

  @Test
  void manyConnectionsThatNeverReadAreCutOff() {
    flood.open(250, 1, ReplicaGrpc.getExchangesMethod(), call -> call.sendMessage(readLarge));
    awaitCutOff(230);
  }

  @Test
  void gatewayClientsThatNeverReadAreCutOff() {
    // The last one fits the budget, since its further reads are refused.
    flood.open(5, 500, KeyValueGrpc.getGetMethod(), FloodClientsTest::askForLarge);
    awaitCutOff(4);
  }

  @Test
  void gatewayClientThatAsksForTooMuchAtOnceIsAnsweredInTurnOrCutOff() {
    flood.open(
        1,
        500,
        KeyValueGrpc.getGetMethod(),
        call -> {
          call.request(2);
          askForLarge(call);
        });
    Await.until(
        "all calls have ended", () -> flood.callsEnded() == 500 || flood.connectionsCutOff() > 0);
  }

  @Test
  void gatewayClientThatNeverFinishesItsPutsHasThemRefused() {
    var put =
        PutRequest.newBuilder().setKey("never").setValue(ByteString.copyFrom(MEBIBYTE)).build();
    // A client holds a unary request back until the call is complete.
    var method =
        KeyValueGrpc.getPutMethod().toBuilder().setType(MethodType.CLIENT_STREAMING).build();
    flood.open(1, 300, method, call -> call.sendMessage(put));
    Await.until("no more are left than fit the budget", () -> flood.callsEnded() >= 300 - 32);
    assertThat(sdk.get("never")).isEmpty();
  }

  @Test
  void reflectionClientThatNeverReadsIsCutOff() {
    var echoed = ServerReflectionRequest.newBuilder().setListServices("x".repeat(1 << 20)).build();
    var method = ServerReflectionGrpc.getServerReflectionInfoMethod();
    flood.open(1, 300, method, call -> call.sendMessage(echoed));
    awaitCutOff(1);
  }

  @Test
  void socketsThatNeverReadTheirErrorsAreCutOff() throws Exception {
    for (int i = 0; i < 40 && sockets.stream().noneMatch(NonReadingClient::isCutOff); i++) {
      sockets.add(new NonReadingClient(node));
      for (int call = 0; call < 1000; call++) {
        sockets.get(i).call("no.such.Service/" + "~".repeat(7000));
      }
    }
    Await.until("some are cut off", () -> sockets.stream().anyMatch(NonReadingClient::isCutOff));
  }

  @Test
  void idleConnectionsMakeRoomForNewOnes() throws IOException {
    for (int i = 0; i < 1100; i++) {
      sockets.add(new NonReadingClient(node));
    }
    Await.until("the oldest is closed", sockets.get(0)::isCutOff);
    try (Quorate newcomer = processes.connect()) {
      assertThat(newcomer.keyValue().get("large")).isPresent();
    }
  }

  @Test
  void largePutsThatWaitForATurnAreDeclinedBeyondTheStreamsBound() {
    HelpFlood holder = helpFlood();
    holder.startReading();
    holder.send(List.of(HelpFlood.turn("held")));
    holder.awaitAnswersToAllBut(0);
    HelpFlood puts = helpFlood();
    puts.startReading();

    for (int i = 0; i < 300; i++) {
      puts.send(List.of(HelpFlood.put("held", MEBIBYTE)));
    }

    puts.awaitAnswersToAllBut(8);
    assertThat(puts.count(HelpResult.Kind.KIND_DECLINED)).isEqualTo(300 - 8);
  }

  @Test
  void connectionsWhosePutsWaitForATurnAreCutOff() {
    HelpFlood holder = helpFlood();
    holder.startReading();
    holder.send(List.of(HelpFlood.turn("held")));
    holder.awaitAnswersToAllBut(0);

    for (int connection = 0; connection < 40; connection++) {
      HelpFlood puts = helpFlood();
      for (int i = 0; i < 4; i++) {
        puts.send(Collections.nCopies(2, HelpFlood.put("held", new byte[900 << 10])));
      }
    }

    awaitCutOff(20);
  }

  @Test
  void turnsOnLargeObjectsAreDeclinedBeyondTheHelpersBound() {
    List<String> names = IntStream.range(0, 100).mapToObj(i -> "turn/" + i).toList();
    names.forEach(name -> sdk.put(name, MEBIBYTE));
    HelpFlood turns = helpFlood();
    turns.startReading();

    // One at a time, since a turn whose answer finds the stream backed up is ended at once.
    for (String name : names) {
      turns.send(List.of(HelpFlood.turn(name)));
      turns.awaitAnswersToAllBut(0);
    }

    assertThat(turns.count(HelpResult.Kind.KIND_DONE)).isPositive();
    assertThat(turns.count(HelpResult.Kind.KIND_DECLINED)).isGreaterThanOrEqualTo(100 - 32);
  }

  @Test
  void helpedReadsOfLargeValuesThatNobodyReadsAreDeclinedOrAbandoned() {
    HelpFlood reads = helpFlood();
    for (int wave = 0; wave < 50; wave++) {
      String marker = "after reads/" + wave;
      reads.send(Collections.nCopies(10, HelpFlood.read("large")));
      reads.send(List.of(HelpFlood.put(marker, new byte[1])));
      Await.until("the reads are served", () -> sdk.get(marker).isPresent());
    }

    reads.startReading();

    reads.awaitAnswersToAllBut(0);
    int abandoned = reads.count(HelpResult.Kind.KIND_ABANDONED);
    assertThat(abandoned).isPositive();
    assertThat(abandoned + reads.count(HelpResult.Kind.KIND_DECLINED)).isGreaterThan(500 - 32);
    assertThat(flood.connectionsCutOff()).isZero();
  }

  @Test
  void burstOfLargeCallsFromAnSdkThatPrefersTheHelperSucceeds() {
    MeterRegistry registry = new SimpleMeterRegistry();
    var builder = Quorate.builder(processes.nodes.endpoints()).timeout(Await.TIMEOUT);
    try (Quorate client = builder.routing(Routing.HELPER).meterRegistry(registry).connect()) {
      KeyValue keys = client.keyValue();
      keys.get("large");
      List<String> names = IntStream.range(0, 100).mapToObj(i -> "burst/" + i).toList();

      var puts = names.stream().map(name -> keys.putAsync(name, MEBIBYTE)).toList();
      List<Long> versions = puts.stream().map(CompletableFuture::join).toList();
      var gets = names.stream().map(keys::getAsync).toList();

      assertThat(gets.stream().map(get -> get.join().orElseThrow()))
          .allMatch(found -> found.value().length == MEBIBYTE.length)
          .extracting(Versioned::version)
          .isEqualTo(versions);
      assertThat(registry.get("quorate.routed").tag("route", "helper").counter().count())
          .isGreaterThan(1);
    }
  }

  private HelpFlood helpFlood() {
    return new HelpFlood(flood, readLarge.toBuilder().clearExchanges().build());
  }

  private static void askForLarge(ClientCall<GetRequest, ?> call) {
    call.sendMessage(GET_LARGE);
    call.halfClose();
  }

  private void awaitCutOff(int connections) {
    Await.until(
        connections + " connections are cut off", () -> flood.connectionsCutOff() >= connections);
  }
}
