package io.quorate.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.netty.NettyChannelBuilder;
import io.quorate.client.KeyValue;
import io.quorate.proto.v1.CompareAndSetRequest;
import io.quorate.proto.v1.DeleteRequest;
import io.quorate.proto.v1.Entry;
import io.quorate.proto.v1.GetRequest;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.PutRequest;
import io.quorate.proto.v1.RenewRequest;
import io.quorate.proto.v1.WatchRequest;
import io.quorate.proto.v1.WatchResponse;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Fencing tokens, expiry and watches on the gateway, through plain generated stubs. */
class KeyGatewayTest extends SharedCluster {
  private final List<ManagedChannel> channels = new ArrayList<>();

  @AfterEach
  void closeChannels() {
    channels.forEach(ManagedChannel::shutdownNow);
    channels.clear();
  }

  @Test
  void everyWriteTakesAToken() {
    var stub = stub(0);
    var put = PutRequest.newBuilder().setKey("fenced");
    stub.put(put.setFencingToken(8).build());
    List<Runnable> stale =
        List.of(
            () -> stub.put(put.setFencingToken(7).build()),
            () ->
                stub.delete(DeleteRequest.newBuilder().setKey("fenced").setFencingToken(7).build()),
            () -> stub.renew(renew("fenced", 1000).setFencingToken(7).build()),
            () ->
                stub.compareAndSet(
                    CompareAndSetRequest.newBuilder().setKey("fenced").setFencingToken(7).build()));
    stale.forEach(write -> failsWith(write, "ABORTED", "has seen fencing token 8"));
    failsWith(() -> stub.put(put.setFencingToken(0).build()), "INVALID_ARGUMENT", "above zero");
    stub.put(put.clearFencingToken().build());
  }

  @Test
  void keyExpiresUnreadAndItsWatcherHears() {
    var stub = stub(0);
    long before = System.currentTimeMillis();
    stub.compareAndSet(
        CompareAndSetRequest.newBuilder().setKey("brief").setTtlMs(3_600_000).build());
    long expiresAt = stub.get(GetRequest.newBuilder().setKey("brief").build()).getExpiresAtMs();
    assertThat(expiresAt - 3_600_000).isBetween(before, System.currentTimeMillis());

    var events = watch(1, "brief", false);
    assertThat(upToCurrent(events)).map(Entry::getExpiresAtMs).containsExactly(expiresAt);
    assertThat(stub.renew(renew("brief", 200).build()).getFound()).isTrue();
    while (!events.next().hasDeleted()) {}
    assertThat(stub.renew(renew("brief", 200).build()).getFound()).isFalse();
  }

  @Test
  void badRequestsNameTheirCause() {
    var stub = stub(0);
    for (long ttl : new long[] {0, -1, Long.MAX_VALUE, Long.MIN_VALUE}) {
      var put = PutRequest.newBuilder().setKey("never").setTtlMs(ttl).build();
      failsWith(() -> stub.put(put), "INVALID_ARGUMENT", "time to live");
      failsWith(() -> stub.renew(renew("never", ttl).build()), "INVALID_ARGUMENT", "time to live");
    }
    assertThat(quorate.keyValue().get("never")).isEmpty();
    quorate.counter("counter").add(1);
    failsWith(() -> upToCurrent(watch(0, "", false)), "INVALID_ARGUMENT", "name is empty");
    failsWith(
        () -> upToCurrent(watch(0, "counter", false)), "FAILED_PRECONDITION", "has type counter");
  }

  @Test
  void watchTellsOfAnOutageAndGoesOnAfterIt() {
    KeyValue kv = quorate.keyValue();
    long version = kv.put("app/a", bytes("1"));
    var events = watch(0, "app/", true);
    assertThat(upToCurrent(events))
        .containsExactly(
            Entry.newBuilder()
                .setKey("app/a")
                .setValue(ByteString.copyFromUtf8("1"))
                .setVersion(version)
                .build());
    cluster.stopNode(1);
    cluster.stopNode(2);
    try {
      assertThat(events.next().getCutOff().getReason()).contains("no majority");
    } finally {
      cluster.startNode(1);
      cluster.startNode(2);
    }
    assertThat(upToCurrent(events)).isEmpty();
    kv.delete("app/a");
    assertThat(events.next().getDeleted().getKey()).isEqualTo("app/a");
  }

  @Test
  void stoppingNodeEndsItsWatchesAsUnavailable() {
    var events = watch(2, "idle", false);
    upToCurrent(events);
    cluster.stopNode(2);
    cluster.startNode(2);
    failsWith(events::next, "UNAVAILABLE", "");
  }

  @Test
  void callerThatDoesNotReadDelaysNobodyAndThenSkipsAhead() {
    var idle = watch(0, "large", false);
    var reading = watch(0, "large", false);
    upToCurrent(idle);
    upToCurrent(reading);
    long last = 0;
    for (int i = 0; i < 40; i++) {
      last = quorate.keyValue().put("large", new byte[256 << 10]);
      while (reading.next().getPut().getVersion() != last) {}
    }
    int sent = 1;
    while (idle.next().getPut().getVersion() != last) {
      sent++;
    }
    assertThat(sent).as("what the buffers held, and the last").isLessThan(8);
  }

  private static List<Entry> upToCurrent(Iterator<WatchResponse> events) {
    List<Entry> entries = new ArrayList<>();
    for (WatchResponse event = events.next(); !event.hasCurrent(); event = events.next()) {
      if (!event.hasCutOff()) { // A node that has just started may still be connecting.
        entries.add(event.getPut());
      }
    }
    return entries;
  }

  private static void failsWith(Runnable call, String status, String cause) {
    assertThatThrownBy(call::run).hasMessageContainingAll(status, cause);
  }

  private static RenewRequest.Builder renew(String key, long ttl) {
    return RenewRequest.newBuilder().setKey(key).setTtlMs(ttl);
  }

  private Iterator<WatchResponse> watch(int node, String key, boolean prefix) {
    return stub(node).watch(WatchRequest.newBuilder().setKey(key).setPrefix(prefix).build());
  }

  /** The flow-control window is fixed, so that gRPC's own buffers hold little. */
  private KeyValueGrpc.KeyValueBlockingStub stub(int node) {
    ManagedChannel channel =
        NettyChannelBuilder.forTarget(cluster.endpoint(node), InsecureChannelCredentials.create())
            .flowControlWindow(64 << 10)
            .proxyDetector(target -> null)
            .build();
    channels.add(channel);
    return KeyValueGrpc.newBlockingStub(channel).withDeadlineAfter(TIMEOUT);
  }
}
