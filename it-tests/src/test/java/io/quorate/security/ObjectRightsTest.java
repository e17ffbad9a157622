package io.quorate.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Message;
import io.grpc.Status;
import io.quorate.client.Catalog;
import io.quorate.client.Codecs;
import io.quorate.client.Inspection;
import io.quorate.client.Lease;
import io.quorate.client.ObjectStore;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.Quorate;
import io.quorate.client.Stored;
import io.quorate.proto.v1.CompareAndSetRequest;
import io.quorate.proto.v1.DeletePrefixRequest;
import io.quorate.proto.v1.LeaseRef;
import io.quorate.proto.v1.ObjectPutRequest;
import io.quorate.proto.v1.PutRequest;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/**
 * Rights on objects, sessions and the catalog. {@link EveryMethodTest} tries the first name in each
 * of the gateway's requests.
 */
class ObjectRightsTest extends SecuredCluster {
  private static final Duration LEASE = Duration.ofMinutes(1);

  @Test
  void tenantHasEveryCallOnItsOwnPrefixAndNoneBeyond() {
    admin.objects(Codecs.strings()).put("theirs/1", "secret");
    try (Quorate tenant = connect(TENANT)) {
      ObjectStore<String> texts = tenant.objects(Codecs.strings());
      Catalog catalog = tenant.catalog();
      List<Consumer<String>> calls =
          List.of(
              prefix -> texts.put(prefix + "1", "x"),
              prefix -> texts.get(prefix + "1"),
              prefix -> texts.list(prefix, "", 10),
              prefix -> texts.asMap(prefix).merge("1", "y", String::concat),
              prefix -> catalog.inspect(prefix + "1"),
              prefix -> catalog.list(prefix, "/", "", 10),
              catalog::count,
              prefix -> catalog.delete(prefix + "1"),
              prefix -> tenant.session(prefix, LEASE).release(),
              prefix -> catalog.deletePrefix(prefix, count -> {}));
      for (Consumer<String> call : calls) {
        call.accept("mine/all/");
        denied(() -> call.accept("theirs/"));
        denied(() -> call.accept("mine"));
      }
    }
    assertThat(admin.objects(Codecs.strings()).get("theirs/1").map(Stored::value))
        .contains("secret");
  }

  @Test
  void readerSeesAllAndDeletesNothing() {
    admin.queue("read/queue", Codecs.strings()).offer("job");
    try (Quorate reader = connect(READER);
        Lease lock = admin.lock("read/lock", LEASE).acquire()) {
      Catalog catalog = reader.catalog();
      denied(() -> catalog.delete("read/lock"));
      denied(() -> catalog.delete("read/queue"));
      denied(() -> catalog.deletePrefix("read/", count -> {}));

      assertThat(catalog.count("read/")).isEqualTo(2);
      assertThat(catalog.inspect("read/queue").orElseThrow().queue().orElseThrow().length())
          .isOne();
      assertThat(catalog.inspect("read/lock").orElseThrow().lock().orElseThrow().holders())
          .singleElement()
          .returns(false, Inspection.LockEntry::broken);
    }
  }

  @Test
  void nodesDeleteATenantsKeysWithItsSession() {
    try (Quorate tenant = connect(TENANT)) {
      tenant.keyValue().withLease(tenant.session("mine/", LEASE)).put("mine/bound", new byte[0]);
    }
    eventually(() -> assertThat(admin.keyValue().get("mine/bound")).isEmpty());
  }

  @Test
  void gatewayBindsOnlyToALeaseThatItsCallerMayRead() {
    try (Lease theirs = admin.session("foreign/", LEASE)) {
      var lease = LeaseRef.newBuilder().setName(theirs.name()).setToken(theirs.token());
      deniedAtGateway("KeyValue/Put", PutRequest.newBuilder().setKey("mine/k").setLease(lease));
      deniedAtGateway(
          "KeyValue/CompareAndSet",
          CompareAndSetRequest.newBuilder().setKey("mine/k").setLease(lease));
      deniedAtGateway(
          "Objects/ObjectPut",
          ObjectPutRequest.newBuilder().setName("mine/k").setType("t").setLease(lease));
      deniedAtGateway("Objects/DeletePrefix", DeletePrefixRequest.newBuilder().setEverything(true));
    }
  }

  private void deniedAtGateway(String method, Message.Builder request) {
    try (RawCall call = new RawCall(channels.get(0), "quorate.v1." + method, TENANT)) {
      assertThat(call.sendOnly(request.build()).end().getCode())
          .isEqualTo(Status.Code.PERMISSION_DENIED);
    }
  }

  private static void denied(Runnable call) {
    assertThatThrownBy(call::run).isInstanceOf(PermissionDeniedException.class);
  }
}
