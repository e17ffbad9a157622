package io.quorate.client.contract;

import static io.quorate.client.contract.Fixtures.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Codecs;
import io.quorate.client.Counter;
import io.quorate.client.Inspection;
import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.NotHeldException;
import io.quorate.client.ObjectInfo;
import io.quorate.client.ObjectStore;
import io.quorate.client.Quorate;
import io.quorate.client.Stored;
import io.quorate.client.Versioned;
import io.quorate.client.WrongTypeException;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;

/**
 * The life cycle of objects, as far as it needs no scan and no node. These tests start no threads,
 * so they also run in simulated time.
 */
public interface ObjectStoreContract extends Contract {
  private ObjectStore<String> texts() {
    return quorate().objects(Codecs.strings());
  }

  @Test
  default void objectIsPutComparedAndDeletedUnderRisingVersions() {
    ObjectStore<String> texts = texts();
    assertThat(texts.get("store/life")).isEmpty();
    assertThat(texts.delete("store/life")).isFalse();
    assertThat(texts.compareAndSet("store/life", 7, "x"))
        .isEqualTo(new ObjectStore.CasResult<>(false, 0, Optional.empty()));

    long first = texts.compareAndSet("store/life", 0, "a").version();
    long second = texts.put("store/life", "b");
    assertThat(second).isGreaterThan(first);
    var current = Optional.of(new Stored<>("b", second, Optional.empty()));
    assertThat(texts.get("store/life")).isEqualTo(current);
    assertThat(texts.compareAndSet("store/life", first, "x"))
        .isEqualTo(new ObjectStore.CasResult<>(false, second, current));

    assertThat(texts.compareAndDelete("store/life", first)).isFalse();
    assertThat(texts.compareAndDelete("store/life", second)).isTrue();
    assertThat(texts.get("store/life")).isEmpty();
    assertThat(texts.put("store/life", "c")).isGreaterThan(second);
  }

  @Test
  default void handleSharesTheObjectAndStartsAgainAfterItsDeletion() {
    SharedObject<String> handle = quorate().object("store/handle", "new", Codecs.strings());
    assertThat(handle.read()).isEqualTo("new");
    assertThat(texts().get("store/handle")).isEmpty();
    handle.invoke(text -> Transition.to(text + "er", true));
    assertThat(texts().get("store/handle").map(Stored::value)).contains("newer");

    try (Quorate other = connect()) {
      assertThat(other.objects(Codecs.strings()).delete("store/handle")).isTrue();
    }
    assertThat(handle.<String>invoke(text -> Transition.to(text + "est", text))).isEqualTo("new");
    assertThat(handle.read()).isEqualTo("newest");
  }

  @Test
  default void handleOnADeletedClassicObjectStartsAgain() {
    try (var handle = quorate().classicObject("store/classic", 5L, Codecs.longs());
        Quorate other = connect()) {
      handle.invoke(n -> Transition.to(n + 10, true));
      assertThat(other.catalog().delete("store/classic")).isTrue();
      assertThat(other.catalog().inspect("store/classic")).isEmpty();

      assertThat(handle.read()).isEqualTo(5);
      assertThat(handle.<Long>invoke(n -> Transition.to(n + 1, n + 1))).isEqualTo(6);
      assertThat(other.catalog().inspect("store/classic").orElseThrow().info().kind())
          .isEqualTo(ObjectInfo.Kind.CLASSIC_OBJECT);
    }
  }

  @Test
  default void changeThroughAHandleKeepsTheExpiryAndAPutDropsIt() {
    texts().withTtl(Duration.ofHours(1)).put("store/ttl", "a");
    var expiry = texts().get("store/ttl").orElseThrow().expiresAt().orElseThrow();
    texts().object("store/ttl", "").invoke(text -> Transition.to("b", true));
    assertThat(texts().get("store/ttl").orElseThrow().expiresAt()).contains(expiry);

    assertThat(texts().renew("store/ttl", Duration.ofHours(2))).isPresent();
    assertThat(texts().get("store/ttl").orElseThrow().expiresAt().orElseThrow()).isAfter(expiry);
    texts().put("store/ttl", "c");
    assertThat(texts().get("store/ttl").orElseThrow().expiresAt()).isEmpty();

    texts().withTtl(Duration.ofMillis(1)).put("store/ttl", "d");
    callUntil(() -> texts().get("store/ttl").isEmpty());
  }

  @Test
  default void everyWriteOfAnObjectObeysItsFence() {
    long version = texts().withFencingToken(8).put("store/fenced", "kept");
    ObjectStore<String> stale = texts().withFencingToken(7);
    List<Runnable> writes =
        List.of(
            () -> stale.put("store/fenced", "x"),
            () -> stale.compareAndSet("store/fenced", version, "x"),
            () -> stale.delete("store/fenced"),
            () -> stale.object("store/fenced", "").invoke(text -> Transition.to("x", true)),
            () -> stale.asMap("store/").put("fenced", "x"),
            () -> stale.asMap("store/").remove("fenced"));
    writes.forEach(write -> assertThatThrownBy(write::run).isInstanceOf(NotHeldException.class));
    assertThat(texts().get("store/fenced").map(Stored::value)).contains("kept");
  }

  @Test
  default void counterIsWatchedAndStartsAgainAfterItsDeletion() {
    Counter counter = quorate().counter("store/counter");
    counter.add(3);
    List<Optional<Long>> totals = new CopyOnWriteArrayList<>();
    try (var watch = counter.watch((name, total) -> totals.add(total.map(Stored::value)))) {
      callUntil(() -> totals.size() == 1);
      assertThat(counter.delete()).isTrue();
      callUntil(() -> totals.size() == 2);
      assertThat(counter.delete()).isFalse();
      assertThat(counter.add(-1)).isEqualTo(-1);
      callUntil(() -> totals.size() == 3);
    }
    assertThat(totals).containsExactly(Optional.of(3L), Optional.empty(), Optional.of(-1L));
  }

  @Test
  default void mapEntriesAreObjectsOfTheirOwn() {
    ConcurrentMap<String, String> map = texts().asMap("store/map/");
    assertThat(map.put("k", "a")).isNull();
    assertThat(map.put("k", "b")).isEqualTo("a");
    assertThat(map.merge("k", "c", String::concat)).isEqualTo("bc");
    assertThat(texts().get("store/map/k").map(Stored::value)).contains("bc");
    assertThat(map.compute("k", (key, old) -> null)).isNull();
    assertThat(texts().get("store/map/k")).isEmpty();
  }

  @Test
  default void failedComparisonOfAKeyReturnsItsValue() {
    KeyValue kv = quorate().keyValue();
    long version = kv.put("store/key", bytes("now"));
    assertThat(kv.compareAndSet("store/key", 1, bytes("x")).current())
        .contains(new Versioned(bytes("now"), version));
    assertThat(kv.compareAndSet("store/key", version, bytes("next")).current()).isEmpty();
  }

  @Test
  default void wrongTypeSaysWhatToUseInstead() {
    texts().put("store/text", "a");
    quorate().counter("store/total").add(1);
    assertThatThrownBy(() -> quorate().keyValue().get("store/text"))
        .isInstanceOf(WrongTypeException.class)
        .hasMessageContainingAll(Codecs.strings().type(), "objects(...)");
    assertThatThrownBy(() -> quorate().objects(Codecs.longs()).delete("store/text"))
        .isInstanceOf(WrongTypeException.class);
    assertThatThrownBy(() -> texts().put("store/total", "x"))
        .isInstanceOf(WrongTypeException.class)
        .hasMessageContaining("counter(name)");
    assertThatThrownBy(() -> quorate().catalog().ofKeys().delete("store/total"))
        .isInstanceOf(WrongTypeException.class);
  }

  @Test
  default void lockIsInspectedAndBroken() {
    Lease lease = quorate().lock("store/lock", Duration.ofSeconds(4)).acquire();
    Inspection lock = quorate().catalog().inspect("store/lock").orElseThrow();
    assertThat(lock.lock().orElseThrow().holders())
        .map(Inspection.LockEntry::token)
        .containsExactly(lease.token());

    assertThat(quorate().catalog().delete("store/lock")).isTrue();
    callUntil(() -> lease.lost().isDone());
    lease.close();
    callUntil(() -> quorate().catalog().inspect("store/lock").isEmpty());
  }

  /** Waits by making calls, which is what lets simulated time pass. */
  private void callUntil(BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      assertThat(Duration.ofNanos(System.nanoTime() - start)).isLessThan(Fixtures.TIMEOUT);
      quorate().keyValue().get("store/nothing");
    }
  }
}
