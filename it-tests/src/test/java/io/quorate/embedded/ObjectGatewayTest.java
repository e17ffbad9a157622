package io.quorate.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.Int64Value;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.netty.NettyChannelBuilder;
import io.quorate.client.Codecs;
import io.quorate.client.Lease;
import io.quorate.construction.Transition;
import io.quorate.primitives.Codec;
import io.quorate.proto.v1.CompareAndSetRequest;
import io.quorate.proto.v1.CountNamesRequest;
import io.quorate.proto.v1.DeleteNameRequest;
import io.quorate.proto.v1.DeletePrefixRequest;
import io.quorate.proto.v1.DeleteRequest;
import io.quorate.proto.v1.InspectRequest;
import io.quorate.proto.v1.InspectResponse;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.LeaseOptions;
import io.quorate.proto.v1.LeaseRef;
import io.quorate.proto.v1.LeaseReleaseRequest;
import io.quorate.proto.v1.LeaseRenewRequest;
import io.quorate.proto.v1.ListNamesRequest;
import io.quorate.proto.v1.NameInfo;
import io.quorate.proto.v1.ObjectDeleteRequest;
import io.quorate.proto.v1.ObjectGetRequest;
import io.quorate.proto.v1.ObjectGetResponse;
import io.quorate.proto.v1.ObjectListRequest;
import io.quorate.proto.v1.ObjectPutRequest;
import io.quorate.proto.v1.ObjectWatchRequest;
import io.quorate.proto.v1.ObjectWatchResponse;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.proto.v1.PutRequest;
import io.quorate.proto.v1.SessionCreateRequest;
import io.quorate.proto.v1.StoredObject;
import java.time.Duration;
import java.util.Iterator;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Objects, sessions and the catalog on the gateway, through plain generated stubs. */
class ObjectGatewayTest extends SharedCluster {
  record Account(long cents) {}

  private static final Codec<Account> JSON = Codecs.json(Account.class);

  private ManagedChannel channel;

  @BeforeAll
  void openChannel() {
    channel =
        NettyChannelBuilder.forTarget(cluster.endpoint(0), InsecureChannelCredentials.create())
            .proxyDetector(target -> null)
            .build();
  }

  @AfterAll
  void closeChannel() {
    channel.shutdownNow();
  }

  @Test
  void objectIsPutListedWatchedAndDeleted() {
    assertThat(get("life/1").getFound()).isFalse();
    long version = objects().objectPut(put("life/1", "{\"cents\":5}").build()).getVersion();
    quorate.objects(Codecs.strings()).put("life/2", "text");
    quorate.keyValue().put("life/3", bytes("key"));
    assertThat(quorate.object("life/1", new Account(0), JSON).read()).isEqualTo(new Account(5));
    assertThat(get("life/1").getType()).isEqualTo("json:Account");

    var list = ObjectListRequest.newBuilder().setPrefix("life/");
    assertThat(objects().objectList(list.build()).getObjectsList())
        .map(StoredObject::getName)
        .containsExactly("life/1", "life/2");
    var accounts = objects().objectList(list.setType(JSON.type()).build()).getObjectsList();
    assertThat(accounts).map(StoredObject::getVersion).containsExactly(version);

    var watch = ObjectWatchRequest.newBuilder().setName("life/").setPrefix(true);
    var events = objects().objectWatch(watch.setType(JSON.type()).build());
    assertThat(next(events, ObjectWatchResponse::hasPut).getPut()).isEqualTo(accounts.get(0));

    var delete = ObjectDeleteRequest.newBuilder().setName("life/1");
    assertThat(objects().objectDelete(delete.setExpectedVersion(1).build()).getCurrent())
        .isEqualTo(accounts.get(0));
    assertThat(objects().objectDelete(delete.setExpectedVersion(version).build()).getDeleted())
        .isTrue();
    assertThat(next(events, ObjectWatchResponse::hasDeleted).getDeleted().getName())
        .isEqualTo("life/1");
  }

  @Test
  void gatewayAndSdkUpdateOneObjectAtOnceAndLoseNothing() {
    assertThat(updatedByBoth("both/json", JSON, new Account(0), a -> new Account(a.cents() + 1)))
        .isEqualTo(new Account(60));
    Int64Value zero = Int64Value.getDefaultInstance();
    assertThat(
            updatedByBoth(
                "both/proto", Codecs.protobuf(zero), zero, n -> Int64Value.of(n.getValue() + 1)))
        .isEqualTo(Int64Value.of(60));
  }

  @Test
  void failedComparisonOfAKeyReturnsItsValue() {
    quorate.keyValue().put("compared", bytes("now"));
    var swap = CompareAndSetRequest.newBuilder().setKey("compared").setExpectedVersion(1);
    assertThat(keys().compareAndSet(swap.build()).getValue().toStringUtf8()).isEqualTo("now");
    var delete = DeleteRequest.newBuilder().setKey("compared").setExpectedVersion(1);
    assertThat(keys().delete(delete.build()).getCurrent().getValue().toStringUtf8())
        .isEqualTo("now");
  }

  @Test
  void keysAndObjectsGoWithTheirSession() {
    var options = LeaseOptions.newBuilder().setLeaseMs(600_000).setLabel("python 1");
    var session =
        objects()
            .sessionCreate(
                SessionCreateRequest.newBuilder().setPrefix("s/").setOptions(options).build());
    var lease =
        LeaseRef.newBuilder().setName(session.getName()).setToken(session.getLease().getToken());
    var putKey = PutRequest.newBuilder().setKey("bound/key").setLease(lease).build();
    keys().put(putKey);
    keys()
        .compareAndSet(
            CompareAndSetRequest.newBuilder().setKey("bound/swapped").setLease(lease).build());
    objects().objectPut(put("bound/object", "{}").setLease(lease).build());

    assertThat(quorate.catalog().list("bound/"))
        .hasSize(3)
        .allMatch(info -> info.lease().equals(Optional.of(session.getName())));
    assertThat(inspect("bound/key").getLease()).isEqualTo(session.getName());
    assertThat(inspect(session.getName()).getKind()).isEqualTo("session");
    assertThat(inspect(session.getName()).getLock().getHolders(0).getLabel()).isEqualTo("python 1");

    long id = session.getLease().getLeaseId();
    objects()
        .leaseRenew(
            LeaseRenewRequest.newBuilder()
                .setName(session.getName())
                .setLeaseId(id)
                .setToken(lease.getToken())
                .build());
    objects()
        .leaseRelease(
            LeaseReleaseRequest.newBuilder().setName(session.getName()).setLeaseId(id).build());
    var count = CountNamesRequest.newBuilder().setPrefix("bound/").build();
    long start = System.nanoTime();
    while (objects().countNames(count).getCount() > 0) {
      assertThat(Duration.ofNanos(System.nanoTime() - start)).isLessThan(TIMEOUT);
    }
    failsWith(() -> keys().put(putKey), "ABORTED", "has no lease");
  }

  @Test
  void namesOfAllTypesAreInspectedListedAndDeleted() {
    quorate.keyValue().put("all/key", bytes("v"));
    quorate.keyValue().put("all/sub/key", bytes("v"));
    quorate.queue("all/queue", Codecs.strings()).offer("job");
    quorate.counter("all/total").add(1);
    try (Lease leader = quorate.election("leaders").campaign("web-1")) {
      assertThat(inspect("leaders").getLeader().getValue()).isEqualTo("web-1");
    }
    assertThat(inspect("all/queue").getQueue().getOldest().toStringUtf8()).isEqualTo("job");
    assertThat(inspect("all/none").getFound()).isFalse();

    var names =
        objects()
            .listNames(ListNamesRequest.newBuilder().setPrefix("all/").setDelimiter("/").build());
    assertThat(names.getNamesList())
        .map(NameInfo::getKind)
        .containsExactly("key", "queue", "counter");
    assertThat(names.getPrefixesList()).containsExactly("all/sub/");
    var count = CountNamesRequest.newBuilder().setPrefix("all/").setKeysOnly(true);
    assertThat(objects().countNames(count.build()).getCount()).isEqualTo(2);

    var prefix = DeletePrefixRequest.newBuilder().setPrefix("all/");
    assertThat(objects().deletePrefix(prefix.build()).getDeleted()).isEqualTo(2);
    assertThat(
            objects()
                .deleteName(DeleteNameRequest.newBuilder().setName("all/total").build())
                .getDeleted())
        .isTrue();
    assertThat(objects().deletePrefix(prefix.setAllTypes(true).build()).getDeleted()).isEqualTo(1);
    assertThat(quorate.catalog().count("all/")).isZero();
  }

  @Test
  void badRequestsNameTheirCause() {
    quorate.keyValue().put("bad/key", bytes("v"));
    try (var classic = quorate.classicObject("bad/classic", 0L, Codecs.longs())) {
      classic.invoke(n -> Transition.to(n + 1, true));
    }
    var deleteClassic = DeleteNameRequest.newBuilder().setName("bad/classic").build();

    failsWith(() -> get("bad/key"), "FAILED_PRECONDITION", "KeyValue in gRPC");
    failsWith(() -> objects().deleteName(deleteClassic), "FAILED_PRECONDITION", "only the SDK");
    failsWith(
        () -> objects().objectPut(put("bad/1", "").clearType().build()),
        "INVALID_ARGUMENT",
        "type is missing");
    failsWith(
        () -> objects().objectPut(put("\0quorate/members", "").build()),
        "INVALID_ARGUMENT",
        "reserved");
    failsWith(
        () -> objects().deletePrefix(DeletePrefixRequest.getDefaultInstance()),
        "INVALID_ARGUMENT",
        "everything");
    failsWith(
        () -> objects().listNames(ListNamesRequest.newBuilder().setLimit(-1).build()),
        "INVALID_ARGUMENT",
        "limit");
  }

  /** Applies the change 30 times through the SDK, and 30 times in a loop of conditional puts. */
  private <T> T updatedByBoth(String name, Codec<T> codec, T initial, UnaryOperator<T> change) {
    var object = quorate.object(name, initial, codec);
    var bySdk =
        CompletableFuture.runAsync(
            () ->
                IntStream.range(0, 30)
                    .forEach(i -> object.invoke(old -> Transition.to(change.apply(old), true))));
    T state = initial;
    long version = 0;
    for (int applied = 0; applied < 30; ) {
      T next = change.apply(state);
      var put = put(name, "").setType(codec.type()).setExpectedVersion(version);
      var reply =
          objects().objectPut(put.setState(ByteString.copyFrom(codec.encode(next))).build());
      applied += reply.getSucceeded() ? 1 : 0;
      state = reply.getSucceeded() ? next : codec.decode(reply.getState().toByteArray());
      version = reply.getVersion();
    }
    bySdk.join();
    return object.read();
  }

  private static <T> T next(Iterator<T> events, Predicate<T> wanted) {
    return Stream.generate(events::next).filter(wanted).findFirst().orElseThrow();
  }

  private static ObjectPutRequest.Builder put(String name, String json) {
    return ObjectPutRequest.newBuilder()
        .setName(name)
        .setType(JSON.type())
        .setState(ByteString.copyFromUtf8(json));
  }

  private ObjectGetResponse get(String name) {
    return objects().objectGet(ObjectGetRequest.newBuilder().setName(name).build());
  }

  private InspectResponse inspect(String name) {
    return objects().inspect(InspectRequest.newBuilder().setName(name).build());
  }

  private static void failsWith(Runnable call, String status, String cause) {
    assertThatThrownBy(call::run).hasMessageContainingAll(status, cause);
  }

  private ObjectsGrpc.ObjectsBlockingStub objects() {
    return ObjectsGrpc.newBlockingStub(channel).withDeadlineAfter(TIMEOUT);
  }

  private KeyValueGrpc.KeyValueBlockingStub keys() {
    return KeyValueGrpc.newBlockingStub(channel).withDeadlineAfter(TIMEOUT);
  }
}
