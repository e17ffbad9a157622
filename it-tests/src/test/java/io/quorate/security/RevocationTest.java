package io.quorate.security;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Status;
import io.quorate.client.KeyValue;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.proto.v1.CounterAddRequest;
import io.quorate.proto.v1.WatchRequest;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** The token list changes under open streams. */
class RevocationTest extends SecuredCluster {
  private static final String NEXT_NODE = "next-token-of-the-nodes";
  private static final String NEXT_WRITER = "next-token-that-writes";

  @Test
  void changesReachOpenStreamsAndSpareTheOthers() throws Exception {
    Path file = authority.write(WRITER);
    try (RawReplica revoked = new RawReplica(channels.get(0), READER);
        RawReplica narrowed = new RawReplica(channels.get(0), TENANT);
        RawReplica spared = new RawReplica(channels.get(0), ADMIN);
        Quorate reader = connect(READER);
        Quorate tenant = connect(TENANT);
        Quorate rotating = client().tokenFile(file).connect()) {
      tenant.counter("mine/n").add(1);
      rotating.counter("mine/n").add(1);
      assertThat(reader.counter("mine/n").get()).isEqualTo(2);
      CompletableFuture<RuntimeException> watchEnd = watch(reader);
      RawCall gatewayWatch = new RawCall(channels.get(1), "quorate.v1.KeyValue/Watch", READER);
      assertThat(
              gatewayWatch
                  .sendOnly(WatchRequest.newBuilder().setKey("k").build())
                  .initialStatus()
                  .isOk())
          .isTrue();

      // The old token of the nodes goes too, so they must find each other again by the new one.
      replace(file, NEXT_WRITER);
      replace(
          tokens,
          String.join(
              "\n",
              NEXT_NODE + " node",
              ADMIN + " admin:*",
              TENANT + " read:mine/*",
              NEXT_WRITER + " write:*"));

      assertThat(revoked.end().getCode()).isEqualTo(Status.Code.UNAUTHENTICATED);
      // An event in flight may fail the check of rights before the node reviews the stream's token.
      assertThat(gatewayWatch.end().getCode())
          .isIn(Status.Code.UNAUTHENTICATED, Status.Code.PERMISSION_DENIED);
      assertThat(watchEnd.join()).isInstanceOf(PermissionDeniedException.class);
      assertThat(narrowed.end().getDescription()).contains("lost rights");
      for (var channel : channels) {
        eventually(() -> new RawReplica(channel, NEXT_NODE).close());
      }
      assertThat(spared.read(CellKind.REGISTER, "any").isEmpty()).isTrue();
      assertThatThrownBy(() -> reader.counter("mine/n").get())
          .isInstanceOf(PermissionDeniedException.class);
      assertThatThrownBy(() -> tenant.counter("mine/n").add(1))
          .hasMessageContaining("lacks the write right");
      assertThat(tenant.counter("mine/n").get()).isEqualTo(2);
      eventually(() -> assertThat(rotating.counter("mine/n").get()).isEqualTo(2));
      eventually(() -> assertThat(addThrough(0, NEXT_WRITER, "mine/n").isOk()).isTrue());
    }
  }

  /** Returns once the watch is current. The future tells how it ends. */
  private static CompletableFuture<RuntimeException> watch(Quorate client) {
    CompletableFuture<Boolean> current = new CompletableFuture<>();
    CompletableFuture<RuntimeException> end = new CompletableFuture<>();
    client
        .keyValue()
        .watchPrefix(
            "watched/",
            new KeyValue.Listener() {
              @Override
              public void onChange(String key, Optional<Versioned> value) {}

              @Override
              public void onCurrent() {
                current.complete(true);
              }

              @Override
              public void onFailure(RuntimeException failure) {
                current.completeExceptionally(failure);
                end.complete(failure);
              }
            });
    current.orTimeout(TIMEOUT.toSeconds(), SECONDS).join();
    return end.orTimeout(TIMEOUT.toSeconds(), SECONDS);
  }

  private Status addThrough(int node, String token, String name) {
    try (RawCall call = new RawCall(channels.get(node), "quorate.v1.Objects/CounterAdd", token)) {
      return call.sendOnly(CounterAddRequest.newBuilder().setName(name).setDelta(1).build()).end();
    }
  }
}
