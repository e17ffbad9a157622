package io.quorate.security;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.primitives.Bytes;
import com.google.common.primitives.Longs;
import io.grpc.ManagedChannel;
import io.quorate.client.Codecs;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.Quorate;
import io.quorate.client.Routing;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.help.CallId;
import io.quorate.construction.internal.help.HelpAnswer;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.construction.internal.object.ExpiryAndFencing.GuardedWrite;
import io.quorate.construction.internal.object.Lifetime;
import io.quorate.construction.internal.type.CommandCodec;
import io.quorate.construction.internal.type.value.ValueCommands;
import io.quorate.construction.internal.type.value.ValueType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** A helper works with the nodes' own rights, so it has to check those of each caller. */
class HelperRightsTest extends SecuredCluster {
  private static final long CALLER = 0x0123_4567_89ab_cdefL;

  /** Whoever adds a kind of call has to add it to the tests below. */
  @Test
  void everyKindOfCallIsTriedHere() {
    assertThat(HelpRequest.class.getPermittedSubclasses())
        .extracting(Class::getSimpleName)
        .containsExactlyInAnyOrder("Read", "Turn", "Apply", "Resolve");
  }

  @Test
  void readNeedsTheReadRightOnTheName() throws Exception {
    assertThat(served(new HelpRequest.Read("mine/read", now()), READER, TENANT))
        .containsExactly(READER, TENANT);
    assertThat(served(new HelpRequest.Read("theirs", now()), READER, TENANT))
        .containsExactly(READER);
  }

  @Test
  void commandsTurnsAndResolutionsNeedTheWriteRightOnTheName() throws Exception {
    for (HelpRequest request : changesOf("mine/changed")) {
      assertThat(served(request, READER, TENANT)).as("%s", request).containsExactly(TENANT);
    }
    for (String name : List.of("unwritten", "mine")) {
      for (HelpRequest request : changesOf(name)) {
        assertThat(served(request, READER, TENANT)).as("%s", request).isEmpty();
      }
      assertThat(admin.keyValue().get(name)).isEmpty();
    }
  }

  @Test
  void changeOfAReservedNameNeedsTheAdminRightOnEverything() throws Exception {
    for (HelpRequest request : changesOf(ObjectNames.RESERVED + "/any")) {
      assertThat(served(request, READER, WRITER, TENANT, ADMIN))
          .as("%s", request)
          .containsExactly(ADMIN);
    }
  }

  /** The later nodes pass calls on to the first under their own token. */
  @Test
  void noNodeLetsAReaderWriteOrExpireAKeyByNamingALateClock() throws Exception {
    long version = admin.keyValue().withTtl(Duration.ofHours(1)).put("expiring", new byte[] {1});
    var late = new HelpRequest.Read("expiring", now() + TimeUnit.DAYS.toMicros(1));

    for (ManagedChannel channel : channels) {
      try (RawReplica reader = new RawReplica(channel, READER)) {
        for (int i = 0; i < 10; i++) {
          assertThat(reader.help(late))
              .isInstanceOfSatisfying(
                  HelpAnswer.Done.class,
                  done -> assertThat(done.state().version()).isEqualTo(version));
          assertThat(reader.help(put("expiring", 1))).isEqualTo(HelpAnswer.Failure.DECLINED);
        }
      }
    }

    assertThat(admin.keyValue().get("expiring").orElseThrow().version()).isEqualTo(version);
  }

  @Test
  void onlyAWriterOfTheObjectCanHaveItsReceiptsDropped() throws Exception {
    try (RawReplica writer = new RawReplica(channels.get(0), WRITER)) {
      assertThat(writer.help(put("receipts", CALLER))).isInstanceOf(HelpAnswer.Done.class);
    }

    assertThat(receiptOutlivesSettlementBy(READER)).isTrue();
    assertThat(receiptOutlivesSettlementBy(TENANT)).isTrue();
    assertThat(receiptOutlivesSettlementBy(WRITER)).isFalse();
  }

  @Test
  void revokedRightEndsTheCallersTurnAndItsCommandsAreDeclined() throws Exception {
    String token = "token-that-will-only-read";
    replace(tokens, USERS + NODE + " node\n" + token + " write:*");
    eventually(() -> assertThat(served(put("revoked", 1), token)).containsExactly(token));

    try (RawReplica holder = new RawReplica(channels.get(0), token)) {
      var turn = new HelpRequest.Turn("revoked", now(), new CallId(2, now()), TIMEOUT.toNanos());
      assertThat(holder.help(turn)).isInstanceOf(HelpAnswer.Done.class);
      replace(tokens, USERS + NODE + " node\n" + token + " read:*");
      assertThat(holder.end().getDescription()).contains("lost rights");
    }

    for (HelpRequest request : changesOf("revoked")) {
      assertThat(served(request, token)).as("%s", request).isEmpty();
    }
    try (Quorate writer = client().token(WRITER).routing(Routing.HELPER).connect()) {
      writer.keyValue().get("revoked");
      assertThat(writer.withTimeout(TIMEOUT.dividedBy(3)).keyValue().delete("revoked")).isTrue();
    }
  }

  @Test
  void sdkThatPrefersTheHelperIsDeniedAsAnyOther() {
    admin.counter("count").add(1);
    try (Quorate reader = client().token(READER).routing(Routing.HELPER).connect();
        Quorate tenant = client().token(TENANT).routing(Routing.HELPER).connect()) {
      assertThat(reader.counter("count").get()).isOne();
      assertThat(tenant.counter("mine/count").add(1)).isOne();

      assertThat(
              List.<Runnable>of(
                  () -> reader.counter("count").add(1),
                  () -> reader.keyValue().put("key", new byte[1]),
                  () -> reader.lock("lock").tryAcquire(),
                  () -> reader.queue("queue", Codecs.strings()).offer("x"),
                  () -> reader.object("o", "", Codecs.strings()).invoke(s -> Transition.to("x", s)),
                  () -> tenant.counter("count").add(1),
                  () -> tenant.counter("count").get()))
          .allSatisfy(
              call -> assertThatThrownBy(call::run).isInstanceOf(PermissionDeniedException.class));
    }
    assertThat(admin.counter("count").get()).isOne();
  }

  /** A helper drops settled receipts when it next changes the object. */
  private boolean receiptOutlivesSettlementBy(String token) throws Exception {
    try (RawReplica claimant = new RawReplica(channels.get(0), token);
        RawReplica other = new RawReplica(channels.get(0), ADMIN)) {
      claimant.settleAllOf(CALLER);
      assertThat(other.help(put("receipts", 1))).isInstanceOf(HelpAnswer.Done.class);
      var resolved = (HelpAnswer.Resolved) other.help(new HelpRequest.Resolve("receipts", 0));
      return Bytes.indexOf(resolved.proposal().value(), Longs.toByteArray(CALLER)) >= 0;
    }
  }

  /** The tokens whose request is served. That of each other one must be declined. */
  private List<String> served(HelpRequest request, String... candidates) throws Exception {
    List<String> served = new ArrayList<>();
    for (String token : candidates) {
      try (RawReplica replica = new RawReplica(channels.get(0), token)) {
        HelpAnswer answer = replica.help(request);
        if (answer != HelpAnswer.Failure.DECLINED) {
          assertThat(answer).isInstanceOfAny(HelpAnswer.Done.class, HelpAnswer.Resolved.class);
          served.add(token);
        }
      }
    }
    return served;
  }

  private static List<HelpRequest> changesOf(String name) {
    return List.of(
        put(name, 1),
        new HelpRequest.Turn(name, now(), new CallId(1, now()), 0),
        new HelpRequest.Resolve(name, 0));
  }

  private static HelpRequest put(String name, long caller) {
    var put =
        new GuardedWrite(
            0,
            new ValueCommands.Put(
                ValueType.NAME, ValueCommands.ANY_VERSION, new byte[1], Lifetime.UNLIMITED));
    long now = now();
    long lastRound = now + TimeUnit.HOURS.toMicros(1);
    List<byte[]> commands = List.of(CommandCodec.encode(put));
    return new HelpRequest.Apply(
        name, now, new CallId(caller, now), lastRound, now, 0, commands, false);
  }

  private static long now() {
    return MILLISECONDS.toMicros(System.currentTimeMillis());
  }
}
