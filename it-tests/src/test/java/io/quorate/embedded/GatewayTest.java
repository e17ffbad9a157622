package io.quorate.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.protobuf.ByteString;
import com.google.protobuf.BytesValue;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.reflection.v1.ServiceResponse;
import io.grpc.stub.ClientCalls;
import io.quorate.client.Codecs;
import io.quorate.client.Versioned;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.proto.internal.ReplicaGrpc;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.v1.CompareAndSetRequest;
import io.quorate.proto.v1.CounterAddRequest;
import io.quorate.proto.v1.CounterGetRequest;
import io.quorate.proto.v1.DeleteRequest;
import io.quorate.proto.v1.ElectionCampaignRequest;
import io.quorate.proto.v1.GetRequest;
import io.quorate.proto.v1.HeldLease;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.ListRequest;
import io.quorate.proto.v1.ListResponse;
import io.quorate.proto.v1.LockAcquireRequest;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.proto.v1.PutRequest;
import io.quorate.proto.v1.QueueClaimRequest;
import io.quorate.proto.v1.QueueOfferRequest;
import io.quorate.proto.v1.ReadRequest;
import io.quorate.proto.v1.RegistersGrpc;
import io.quorate.proto.v1.SemaphoreAcquireRequest;
import io.quorate.proto.v1.WriteRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The gateway, through plain generated stubs with gRPC's default limits. */
class GatewayTest extends SharedCluster {
  private static final Metadata.Key<String> OUTCOME =
      Metadata.Key.of("quorate-outcome", Metadata.ASCII_STRING_MARSHALLER);

  private final List<ManagedChannel> channels = new ArrayList<>();

  @AfterEach
  void closeChannels() {
    channels.forEach(ManagedChannel::shutdownNow);
    channels.clear();
  }

  @Test
  void everyNodeServesTheSameKeysAsTheSdk() {
    ByteString value = ByteString.copyFrom(randomBytes(300, 1));
    long version =
        keyValue(0).put(PutRequest.newBuilder().setKey("k").setValue(value).build()).getVersion();
    assertThat(quorate.keyValue().get("k")).contains(new Versioned(value.toByteArray(), version));

    var swap = CompareAndSetRequest.newBuilder().setKey("k").setExpectedVersion(version).build();
    var swapped = keyValue(1).compareAndSet(swap);
    assertThat(swapped.getSucceeded()).isTrue();
    assertThat(keyValue(2).compareAndSet(swap))
        .isEqualTo(swapped.toBuilder().setSucceeded(false).build());

    var get = GetRequest.newBuilder().setKey("k").build();
    var delete = DeleteRequest.newBuilder().setKey("k");
    assertThat(keyValue(0).delete(delete.setExpectedVersion(0).build()).getDeleted()).isFalse();
    assertThat(keyValue(0).get(get).getFound()).as("an empty value is not an absent key").isTrue();
    assertThat(keyValue(1).delete(delete.clearExpectedVersion().build()).getDeleted()).isTrue();
    assertThat(keyValue(2).get(get).getFound()).isFalse();
  }

  @Test
  void registersAndCountersAreSharedWithTheSdk() {
    var registers = RegistersGrpc.newBlockingStub(channel(0));
    var read = ReadRequest.newBuilder().setName("r").build();
    assertThat(registers.read(read).getFound()).isFalse();
    registers.write(WriteRequest.newBuilder().setName("r").build());
    assertThat(registers.read(read).getFound()).isTrue();
    quorate.register("r", "", Codecs.strings()).write("from Java");
    assertThat(registers.read(read).getValue().toStringUtf8()).isEqualTo("from Java");

    var objects = ObjectsGrpc.newBlockingStub(channel(1));
    quorate.counter("n").add(5);
    assertThat(objects.counterAdd(add("n", -7)).getValue()).isEqualTo(-2);
    assertThat(objects.counterGet(CounterGetRequest.newBuilder().setName("n").build()).getValue())
        .isEqualTo(-2);
  }

  @Test
  void gatewaysThatShareACounterLoseNothing() {
    var gateways =
        IntStream.range(0, 3)
            .mapToObj(node -> ObjectsGrpc.newBlockingStub(channel(node)).withDeadlineAfter(TIMEOUT))
            .toList();
    assertThat(
            IntStream.range(0, 300)
                .parallel()
                .mapToObj(i -> gateways.get(i % 3).counterAdd(add("shared", 1)).getValue())
                .sorted())
        .isEqualTo(LongStream.rangeClosed(1, 300).boxed().toList());
  }

  @Test
  void numbersThatCallersSendBackFitJavaScriptsSafeIntegers() {
    var objects = ObjectsGrpc.newBlockingStub(channel(0)).withDeadlineAfter(TIMEOUT);
    var lock = LockAcquireRequest.newBuilder().setName("safe/lock").build();
    var permit = SemaphoreAcquireRequest.newBuilder().setName("safe/permit").setPermits(2).build();
    var campaign = ElectionCampaignRequest.newBuilder().setName("safe/election").build();
    var claim = QueueClaimRequest.newBuilder().setName("safe/queue").setLeaseMs(1000).build();
    objects.queueOffer(QueueOfferRequest.newBuilder().setName("safe/queue").build());
    List<Long> numbers = new ArrayList<>();
    for (HeldLease lease :
        List.of(
            objects.lockAcquire(lock).getLease(),
            objects.semaphoreAcquire(permit).getLease(),
            objects.electionCampaign(campaign).getLease())) {
      numbers.add(lease.getLeaseId());
      numbers.add(lease.getToken());
    }
    numbers.add(objects.queueClaim(claim).getToken());
    numbers.add(keyValue(0).put(PutRequest.newBuilder().setKey("safe/key").build()).getVersion());
    assertThat(numbers).allMatch(number -> number > 0 && number < 1L << 53);
  }

  @Test
  void pagesFitTheDefaultMessageSize() {
    for (int i = 0; i < 9; i++) {
      quorate.keyValue().put("large/" + i, new byte[(1 << 20) - 100 * i]);
    }
    int entries = 0;
    ListRequest.Builder request = ListRequest.newBuilder().setPrefix("large/");
    do {
      ListResponse page = keyValue(0).list(request.build());
      entries += page.getEntriesCount();
      request.setAfter(page.getNext());
    } while (!request.getAfter().isEmpty());
    assertThat(entries).isEqualTo(9);
  }

  @Test
  void badRequestsAreNamedAndMarkedAsNotApplied() {
    var objects = ObjectsGrpc.newBlockingStub(channel(0));
    objects.counterAdd(add("full", Long.MAX_VALUE));
    var large =
        PutRequest.newBuilder()
            .setKey("big")
            .setValue(ByteString.copyFrom(new byte[(1 << 20) + 1]));
    var misfit =
        KeyValueGrpc.getPutMethod().toBuilder(
                ProtoUtils.marshaller(BytesValue.getDefaultInstance()),
                KeyValueGrpc.getPutMethod().getResponseMarshaller())
            .build();
    BytesValue notUtf8 = BytesValue.of(ByteString.copyFrom(new byte[] {(byte) 0xff}));

    failsWith(
        () -> keyValue(0).put(PutRequest.getDefaultInstance()),
        Status.INVALID_ARGUMENT,
        "name is empty",
        "not-applied");
    failsWith(
        () -> keyValue(0).put(large.build()), Status.INVALID_ARGUMENT, "too large", "not-applied");
    failsWith(
        () -> keyValue(0).list(ListRequest.newBuilder().setLimit(-1).build()),
        Status.INVALID_ARGUMENT,
        "limit",
        "not-applied");
    failsWith(
        () -> ClientCalls.blockingUnaryCall(channel(0), misfit, CallOptions.DEFAULT, notUtf8),
        Status.INVALID_ARGUMENT,
        "malformed PutRequest",
        "not-applied");
    failsWith(
        () -> keyValue(0).get(GetRequest.newBuilder().setKey("full").build()),
        Status.FAILED_PRECONDITION,
        "has type counter",
        "not-applied");
    failsWith(
        () -> objects.counterAdd(add("full", 1)), Status.OUT_OF_RANGE, "overflow", "not-applied");
    assertThat(quorate.keyValue().get("big")).isEmpty();
    assertThat(quorate.counter("full").get()).isEqualTo(Long.MAX_VALUE);
  }

  @Test
  void malformedExchangeEndsItsStreamAndPerformsNothing() throws Exception {
    var stream = ReplicaGrpc.newBlockingV2Stub(channel(0)).exchanges();
    var greeting = stream.read();
    var request =
        ReplicaProto.ReplicaRequest.newBuilder()
            .setCluster(greeting.getCluster())
            .setEpoch(greeting.getEpoch());
    Step write =
        new Step.Write(CellKind.REGISTER, new Cell(new Stamp(new Ticket(1, 1, 1), 0), bytes("v")));
    request.addExchanges(WireCodec.encode(1, Exchange.of("raw", write)));

    stream.write(request.clone().setEpoch(99).build());
    assertThat(stream.read().getNode())
        .as("the answer to another epoch")
        .isEqualTo(greeting.getNode());
    request.addExchangesBuilder().setName("raw").addStepsBuilder();
    stream.write(request.build());
    assertThatThrownBy(stream::read).hasMessageContainingAll("INVALID_ARGUMENT", "no known kind");

    var again = ReplicaGrpc.newBlockingV2Stub(channel(0)).exchanges();
    again.read();
    again.write(
        request
            .clearExchanges()
            .addExchanges(WireCodec.encode(2, Exchange.of("raw", new Step.Read(CellKind.REGISTER))))
            .build());
    assertThat(WireCodec.decode(again.read().getReplies(0)).cells().get(0).isEmpty()).isTrue();
  }

  @Test
  void withoutAMajorityTheCallerLearnsThatNothingWasApplied() {
    var objects = ObjectsGrpc.newBlockingStub(channel(0));
    objects.counterAdd(add("connect", 1));
    cluster.stopNode(1);
    cluster.stopNode(2);
    try {
      failsWith(
          () -> objects.counterAdd(add("outage", 1)),
          Status.UNAVAILABLE,
          "no majority",
          "not-applied");
    } finally {
      cluster.startNode(1);
      cluster.startNode(2);
    }
    assertThat(objects.withDeadlineAfter(TIMEOUT).counterAdd(add("outage", 1)).getValue())
        .isEqualTo(1);
  }

  @Test
  void healthAndReflectionDescribeTheNode() throws Exception {
    assertThat(
            HealthGrpc.newBlockingStub(channel(0))
                .check(HealthCheckRequest.getDefaultInstance())
                .getStatus())
        .isEqualTo(ServingStatus.SERVING);

    var reflection = ServerReflectionGrpc.newBlockingV2Stub(channel(0)).serverReflectionInfo();
    reflection.write(ServerReflectionRequest.newBuilder().setListServices("").build());
    assertThat(reflection.read().getListServicesResponse().getServiceList())
        .map(ServiceResponse::getName)
        .contains(
            "quorate.v1.Registers",
            "quorate.v1.KeyValue",
            "quorate.v1.Objects",
            "quorate.v1.Replica");
    reflection.write(
        ServerReflectionRequest.newBuilder()
            .setFileContainingSymbol("quorate.v1.KeyValue.Put")
            .build());
    assertThat(reflection.read().getFileDescriptorResponse().getFileDescriptorProtoList())
        .map(file -> FileDescriptorProto.parseFrom(file).getName())
        .containsExactly(
            "quorate/v1/key_value.proto",
            "quorate/v1/leases.proto",
            "quorate/v1/object_store.proto",
            "quorate/v1/objects.proto",
            "quorate/v1/catalog.proto",
            "quorate/v1/queues.proto");
  }

  private static void failsWith(Runnable call, Status status, String cause, String outcome) {
    StatusRuntimeException failure = catchThrowableOfType(StatusRuntimeException.class, call::run);
    assertThat(failure.getStatus().getCode()).isEqualTo(status.getCode());
    assertThat(failure).hasMessageContaining(cause);
    assertThat(failure.getTrailers().get(OUTCOME)).isEqualTo(outcome);
  }

  private static CounterAddRequest add(String name, long delta) {
    return CounterAddRequest.newBuilder().setName(name).setDelta(delta).build();
  }

  private KeyValueGrpc.KeyValueBlockingStub keyValue(int node) {
    return KeyValueGrpc.newBlockingStub(channel(node)).withDeadlineAfter(TIMEOUT);
  }

  private ManagedChannel channel(int node) {
    ManagedChannel channel =
        Grpc.newChannelBuilder(cluster.endpoint(node), InsecureChannelCredentials.create())
            .proxyDetector(target -> null)
            .build();
    channels.add(channel);
    return channel;
  }
}
