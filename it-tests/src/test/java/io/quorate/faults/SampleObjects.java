package io.quorate.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Codecs;
import io.quorate.client.Election;
import io.quorate.client.FifoQueue;
import io.quorate.client.KeyValue;
import io.quorate.client.NotHeldException;
import io.quorate.client.Quorate;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.object.Lifetime;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;

/**
 * One of every kind of object, under a prefix. The sample data directory holds two such sets, so
 * what {@link #verifyIn} expects must not change.
 */
record SampleObjects(String prefix) {
  static final SampleObjects IN_TABLES = new SampleObjects("tables/");
  static final SampleObjects IN_LOG = new SampleObjects("log/");

  /** The expiry of a key, and the floor. No version that a clock gives comes near it. */
  static final Instant FAR_AHEAD = Instant.parse("2200-01-01T00:00:00Z");

  static final long FAR_AHEAD_MICROS = ChronoUnit.MICROS.between(Instant.EPOCH, FAR_AHEAD);

  private static final Duration LEASE = Duration.ofMinutes(10);
  private static final String ODD_NAME = "\0 \n\uFFFF\uD83D\uDE00";
  private static final long FENCE = 42;
  private static final int ITEMS = 300;

  void storeIn(QuorateClient client) {
    KeyValue kv = client.keyValue();
    client.counter(prefix + "version").add(kv.put(prefix + "colour", bytes("blue")));
    kv.put(prefix + ODD_NAME, new byte[0]);
    kv.put(prefix + "deleted", bytes("gone"));
    kv.delete(prefix + "deleted");
    storeExpiring(client.context());
    KeyValue fenced = kv.withFencingToken(FENCE);
    fenced.put(prefix + "fenced", bytes("guarded"));
    fenced.put(prefix + "fenced and deleted", bytes("gone"));
    fenced.delete(prefix + "fenced and deleted");

    client.counter(prefix + "hits").add(-7);
    object(client).invoke(old -> Transition.to("state", true));
    client.register(prefix + "colour", "", Codecs.strings()).write("register");
    client.memory(prefix + "memory").register("cell", "", Codecs.strings()).write("remembered");
    try (var classic = client.classicObject(prefix + "classic", 0L, Codecs.longs())) {
      classic.invoke(n -> Transition.to(n + 9, true));
    }

    FifoQueue<Long> queue = client.queue(prefix + "queue", Codecs.longs());
    LongStream.range(0, ITEMS).forEach(queue::offer);
    queue.take();
    assertThat(queue.claim(LEASE)).isPresent();
    client.lock(prefix + "lock", LEASE).acquire();
    client.semaphore(prefix + "semaphore", 2, LEASE).acquire();
    client.election(prefix + "election", LEASE).campaign("leader");
  }

  /** Checks the objects. This changes them, so it works only once. */
  void verifyIn(Quorate quorate) {
    KeyValue kv = quorate.keyValue();
    assertThat(kv.list(prefix))
        .map(
            e ->
                e.key().substring(prefix.length()) + "=" + new String(e.versioned().value(), UTF_8))
        .containsExactly(ODD_NAME + "=", "colour=blue", "expiring=late", "fenced=guarded");
    long version = quorate.counter(prefix + "version").get();
    assertThat(kv.compareAndSet(prefix + "colour", version, bytes("red")).succeeded()).isTrue();
    assertThat(kv.get(prefix + "expiring").orElseThrow().expiresAt()).contains(FAR_AHEAD);
    for (String key : List.of("fenced", "fenced and deleted")) {
      assertThatThrownBy(() -> kv.withFencingToken(FENCE - 1).put(prefix + key, new byte[0]))
          .isInstanceOf(NotHeldException.class);
    }

    assertThat(quorate.counter(prefix + "hits").add(1)).isEqualTo(-6);
    assertThat(object(quorate).read()).isEqualTo("state");
    assertThat(quorate.register(prefix + "colour", "", Codecs.strings()).read())
        .isEqualTo("register");
    assertThat(quorate.memory(prefix + "memory").register("cell", "", Codecs.strings()).read())
        .isEqualTo("remembered");
    try (var classic = quorate.classicObject(prefix + "classic", 0L, Codecs.longs())) {
      assertThat(classic.<Long>invoke(n -> Transition.to(n + 1, n + 1))).isEqualTo(10);
    }

    // What was held stays held for one more lease. That includes the queue's second item.
    FifoQueue<Long> queue = quorate.queue(prefix + "queue", Codecs.longs());
    LongStream.range(2, ITEMS).forEach(item -> assertThat(queue.poll()).contains(item));
    assertThat(queue.poll()).isEmpty();
    assertThat(quorate.lock(prefix + "lock", LEASE).tryAcquire()).isEmpty();
    assertThat(quorate.semaphore(prefix + "semaphore", 2, LEASE).tryAcquire()).isPresent();
    assertThat(quorate.semaphore(prefix + "semaphore", 2, LEASE).tryAcquire()).isEmpty();
    assertThat(quorate.election(prefix + "election").leader())
        .map(Election.Leader::value)
        .contains("leader");
  }

  /** The API allows ten years at most, and the sample has to last longer. */
  private void storeExpiring(ClientContext context) {
    Operation<Boolean> put =
        (state, version) ->
            Transition.to(
                new ObjectState(
                    "value", bytes("late"), version, 0, Lifetime.until(FAR_AHEAD_MICROS)),
                true);
    CompletableFuture<Object> outcome = new CompletableFuture<>();
    context
        .loop()
        .execute(
            () ->
                context
                    .backgroundCalls()
                    .run(prefix + "expiring", put, Await.TIMEOUT.toNanos(), outcome::complete));
    assertThat(outcome.join()).isInstanceOf(Outcome.Success.class);
  }

  private SharedObject<String> object(Quorate quorate) {
    return quorate.object(prefix + "object", "", Codecs.strings());
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}
