package io.quorate.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.FifoQueue.Claim;
import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.NotHeldException;
import io.quorate.client.ObjectInfo;
import io.quorate.client.Quorate;
import io.quorate.client.WrongTypeException;
import io.quorate.construction.Transition;
import io.quorate.sim.world.Timeline;
import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;

/**
 * One of everything that users can store. The backups among the test resources were taken of this,
 * so what {@link #verifyIn} expects must not change.
 */
final class BackupSamples {
  private static final Duration LEASE = Duration.ofMinutes(1);
  private static final Duration SESSION_LEASE = Duration.ofSeconds(10);
  private static final String ODD_NAME = "\0 \n\uFFFF\uD83D\uDE00";
  private static final long FENCE = 42;
  private static final int ITEMS = 300;

  private BackupSamples() {}

  static void storeIn(Quorate quorate) {
    KeyValue kv = quorate.keyValue();
    kv.put("colour", Scenario.bytes("blue"));
    kv.put(ODD_NAME, new byte[0]);
    kv.put("deleted", Scenario.bytes("gone"));
    kv.delete("deleted");
    kv.withTtl(Duration.ofDays(1)).put("expiring", Scenario.bytes("soon"));
    kv.withFencingToken(FENCE).put("fenced", Scenario.bytes("guarded"));
    kv.withFencingToken(FENCE).put("fenced and deleted", Scenario.bytes("gone"));
    kv.withFencingToken(FENCE).delete("fenced and deleted");
    quorate.counter("hits").add(-7);
    quorate.object("object", "", Codecs.strings()).invoke(old -> Transition.to("state", true));
    quorate.register("colour", "", Codecs.strings()).write("register");
    quorate.memory("memory").register("cell", "", Codecs.strings()).write("remembered");
    try (var classic = quorate.classicObject("classic", 0L, Codecs.longs());
        var untouched = quorate.classicObject("untouched", 5L, Codecs.longs())) {
      classic.invoke(n -> Transition.to(n + 9, true));
      untouched.read();
    }
    FifoQueue<Long> queue = quorate.queue("queue", Codecs.longs());
    LongStream.range(0, ITEMS).forEach(queue::offer);
    queue.take();
    assertThat(queue.claim(LEASE)).isPresent();
    quorate.lock("lock", LEASE).acquire();
  }

  /** Checks the samples. This changes them, so it works only once. */
  static void verifyIn(Quorate quorate) {
    KeyValue kv = quorate.keyValue();
    assertThat(kv.list(""))
        .map(entry -> entry.key() + "=" + new String(entry.versioned().value(), UTF_8))
        .containsExactly(ODD_NAME + "=", "colour=blue", "expiring=soon", "fenced=guarded");
    assertThat(kv.get("expiring").orElseThrow().expiresAt()).isPresent();
    for (String key : List.of("fenced", "fenced and deleted")) {
      assertThatThrownBy(() -> kv.withFencingToken(FENCE - 1).put(key, new byte[0]))
          .isInstanceOf(NotHeldException.class);
    }
    assertThat(quorate.counter("hits").get()).isEqualTo(-7);
    assertThat(quorate.object("object", "", Codecs.strings()).read()).isEqualTo("state");
    assertThat(quorate.register("colour", "", Codecs.strings()).read()).isEqualTo("register");
    assertThat(quorate.memory("memory").register("cell", "", Codecs.strings()).read())
        .isEqualTo("remembered");
    try (var classic = quorate.classicObject("classic", 0L, Codecs.longs());
        var untouched = quorate.classicObject("untouched", 5L, Codecs.longs())) {
      assertThat(classic.<Long>invoke(n -> Transition.to(n + 1, n + 1))).isEqualTo(10);
      assertThat(untouched.read()).isEqualTo(5);
    }
    assertThatThrownBy(quorate.counter("untouched")::get).isInstanceOf(WrongTypeException.class);

    // What was held stays held for one more lease.
    assertThat(quorate.lock("lock", LEASE).tryAcquire()).isEmpty();
    FifoQueue<Long> queue = quorate.queue("queue", Codecs.longs());
    LongStream.range(2, ITEMS).forEach(item -> assertThat(queue.poll()).contains(item));
    assertThat(queue.poll()).isEmpty();
    assertThat(queue.claim(LEASE, LEASE.multipliedBy(2)).orElseThrow())
        .returns(1L, Claim::item)
        .returns(2, Claim::deliveries);
    quorate.lock("lock", LEASE).tryAcquire(LEASE.multipliedBy(2)).orElseThrow().release();
  }

  /** Adds what format 2 brought. The session's name sorts after those that are bound to it. */
  static void storeBoundObjectsIn(Quorate quorate) {
    Lease session = quorate.session("workers/", SESSION_LEASE);
    quorate.keyValue().withLease(session).put("bound/key", Scenario.bytes("here"));
    quorate.objects(Codecs.strings()).withLease(session).put("bound/object", "here");
  }

  /** Checks that they last for one more lease, and waits until they are gone. */
  static void verifyBoundObjectsIn(Quorate quorate, Timeline timeline) {
    timeline.runFor(SESSION_LEASE.dividedBy(2));
    ObjectInfo session = quorate.catalog().list("workers/").findAny().orElseThrow();
    assertThat(quorate.catalog().list("bound/"))
        .map(info -> info.lease().orElseThrow())
        .containsExactly(session.name(), session.name());
    assertThat(quorate.object("bound/object", "", Codecs.strings()).read()).isEqualTo("here");

    timeline.runFor(SESSION_LEASE.dividedBy(2).plusSeconds(1));
    assertThat(quorate.catalog().list("bound/")).isEmpty();
  }
}
