package io.quorate.embedded;

import static io.quorate.client.contract.Fixtures.refused;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.quorate.client.Codecs;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.primitives.Codec;
import io.quorate.proto.v1.GetRequest;
import io.quorate.proto.v1.PutRequest;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks the guarantees of codecs in each place where a cluster stores encoded bytes. */
class CodecTest extends SharedCluster {
  record Older(long points) {}

  record Newer(long points, String email) {}

  record Bag(Map<String, Object> items) {}

  private static final Codec<Older> OLDER = Codecs.json(Older.class).withType("json:Customer");
  private static final Codec<Newer> NEWER = Codecs.json(Newer.class).withType("json:Customer");

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void twoVersionsShareAnObject(boolean classic) {
    var older = open(classic, "shared", new Older(0), OLDER);
    var newer = open(classic, "shared", new Newer(0, null), NEWER);
    older.invoke(c -> Transition.to(new Older(1), null));
    newer.invoke(c -> Transition.to(new Newer(c.points() + 1, "a@example.org"), null));
    older.invoke(c -> Transition.to(new Older(c.points() + 1), null));
    assertThat(older.read()).isEqualTo(new Older(3));
    assertThat(newer.read()).isEqualTo(new Newer(3, "a@example.org"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void refusedStateChangesNothing(boolean classic) {
    var bag = open(classic, "bag", new Bag(Map.of()), Codecs.json(Bag.class));
    bag.invoke(b -> Transition.to(new Bag(Map.of("n", 1)), null));
    refused(() -> bag.invoke(b -> Transition.to(new Bag(Map.of("n", 2L)), null)), "Bag.items.n ");
    assertThat(bag.read().items()).isEqualTo(Map.of("n", 1));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void equalStateWritesNothing(boolean classic) {
    // Like a codec that encrypts, this one never gives the same bytes twice.
    AtomicInteger salt = new AtomicInteger();
    Codec<Older> salted =
        Codec.of(
            "bytes",
            c -> new byte[] {(byte) c.points(), (byte) salt.incrementAndGet()},
            bytes -> new Older(bytes[0]));
    var object = open(classic, "salted", new Older(0), salted);
    var stored = open(classic, "salted", new byte[0], Codecs.bytes());
    object.invoke(c -> Transition.to(new Older(0), null));
    assertThat(stored.read()).isEmpty();
    object.invoke(c -> Transition.to(new Older(1), null));
    byte[] before = stored.read();
    object.invoke(c -> Transition.to(new Older(1), null));
    assertThat(stored.read()).isEqualTo(before).startsWith(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void stateThatIsMutatedInPlaceIsWritten(boolean classic) {
    byte[] initial = {0};
    var object = open(classic, "mutated", initial, Codecs.bytes());
    for (int i = 0; i < 2; i++) {
      object.invoke(state -> Transition.to(state, ++state[0]));
    }
    assertThat(object.read()).containsExactly(2);
    assertThat(initial).containsExactly(0);
  }

  @Test
  void classicObjectMayStartFromAStateThatItsCodecRefuses() {
    try (var object = quorate.classicObject("unset", "\ud83d", Codecs.strings())) {
      assertThat(object.read()).isEqualTo("\ud83d");
      object.invoke(text -> Transition.to(text, null));
      object.invoke(text -> Transition.to("set", null));
      assertThat(object.read()).isEqualTo("set");
    }
  }

  @Test
  void protobufKeepsUnknownFieldsThroughItsBuilder() {
    PutRequest put = PutRequest.newBuilder().setValue(ByteString.copyFromUtf8("v")).build();
    GetRequest get = GetRequest.getDefaultInstance();
    var newer = quorate.object("message", put, Codecs.protobuf(put).withType("message"));
    var older = quorate.object("message", get, Codecs.protobuf(get).withType("message"));
    newer.invoke(m -> Transition.to(m.toBuilder().setKey("a").build(), null));
    older.invoke(m -> Transition.to(m.toBuilder().setKey(m.getKey() + "b").build(), null));
    assertThat(newer.read()).isEqualTo(put.toBuilder().setKey("ab").build());
  }

  @Test
  void queueItemsReadInBothDirections() {
    quorate.queue("queue", NEWER).offer(new Newer(1, "a@example.org"));
    quorate.queue("queue", OLDER).offer(new Older(2));
    assertThat(quorate.queue("queue", OLDER).poll(TIMEOUT)).contains(new Older(1));
    assertThat(quorate.queue("queue", NEWER).poll(TIMEOUT)).contains(new Newer(2, null));
  }

  @Test
  void registerReadsANewerValueAndAWriteReplacesAllOfIt() {
    var older = quorate.register("register", new Older(0), OLDER);
    var newer = quorate.register("register", new Newer(0, null), NEWER);
    newer.write(new Newer(1, "a@example.org"));
    assertThat(older.read()).isEqualTo(new Older(1));
    older.write(new Older(2));
    assertThat(newer.read()).isEqualTo(new Newer(2, null));
  }

  private <S> SharedObject<S> open(boolean classic, String name, S initial, Codec<S> codec) {
    return classic
        ? quorate.classicObject("classic/" + name, initial, codec)
        : quorate.object(name, initial, codec);
  }
}
