package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.KeyValue;
import io.quorate.client.QuorateException;
import io.quorate.client.Routing;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys with a time to live, also under wrong clocks. */
class ExpiryTest extends WatchScenario {
  private static final Duration TTL = Duration.ofSeconds(30);

  private final KeyValue expiring = kv.withTtl(TTL);

  @Test
  void keyLivesForItsTimeAndNoLonger() {
    Instant now = Instant.EPOCH.plus(writer.process().wallMicros(), ChronoUnit.MICROS);
    long version = expiring.put("k", bytes("v"));
    assertThat(kv.get("k").orElseThrow().expiresAt().orElseThrow())
        .isBetween(now.plus(TTL), now.plus(TTL).plusMillis(5));
    runMillis(29_980);
    assertThat(kv.list(""))
        .singleElement()
        .returns(kv.get("k").orElseThrow(), KeyValue.Entry::versioned);
    runMillis(20);
    assertThat(kv.list("")).isEmpty();
    assertThat(kv.get("k")).isEmpty();
    assertThat(kv.compareAndSet("k", version, bytes("late")).succeeded()).isFalse();
    assertThat(kv.compareAndSet("k", 0, bytes("new")).version()).isGreaterThan(version);
  }

  @Test
  void renewalKeepsTheValueAndComesTooLateForAnExpiredKey() {
    long version = expiring.compareAndSet("k", 0, bytes("v")).version();
    for (int i = 0; i < 5; i++) {
      runMillis(20_000);
      long renewed = kv.renew("k", TTL).orElseThrow();
      assertThat(renewed).isGreaterThan(version);
      version = renewed;
    }
    assertThat(text(kv.get("k"))).isEqualTo("v");
    runMillis(30_000);
    assertThat(kv.renew("k", TTL)).isEmpty();
    assertThat(kv.get("k")).isEmpty();
  }

  @Test
  void lastWriteDecidesWhetherAKeyExpires() {
    expiring.put("stays", bytes("first"));
    kv.put("stays", bytes("second"));
    assertThat(expiring.compareAndSet("stays", 0, bytes("third")).succeeded()).isFalse();
    kv.put("goes", bytes("v"));
    kv.renew("goes", TTL);
    runMillis(31_000);
    assertThat(kv.list("")).map(KeyValue.Entry::key).containsExactly("stays");
  }

  @OnBothRoutes
  void keyThatAFastClockSawExpiredIsGoneForASlowOne(Routing routing) {
    world.conditions().routing = routing;
    expiring.put("k", bytes("v"));
    assertThat(text(skewed(-5).quorate().keyValue().get("k"))).isEqualTo("v");
    assertThat(skewed(5).quorate().keyValue().get("k")).isEmpty();
    assertThat(skewed(-5).quorate().keyValue().get("k")).isEmpty();
    assertThat(kv.renew("k", TTL)).isEmpty();
  }

  @OnBothRoutes
  void expiryThatCannotBeCommittedIsNotShown(Routing routing) {
    world.conditions().routing = routing;
    expiring.put("k", bytes("v"));
    SimClient fast = skewed(5);
    storeOnlyAtEvenIfHelped(fast, a);
    assertThatThrownBy(() -> fast.quorate().keyValue().get("k"))
        .isInstanceOf(QuorateException.class);
  }

  @Test
  void versionFromAFastClockDoesNotLengthenALaterLife() {
    skewed(5).quorate().keyValue().put("k", bytes("ahead"));
    expiring.put("k", bytes("v"));
    runMillis(30_000);
    assertThat(kv.get("k")).isEmpty();
  }

  @Test
  void expiredKeysLeaveEveryDiskUnread() {
    for (int i = 0; i < 20; i++) {
      expiring.put("k" + i, bytes("v"));
    }
    writer.process().kill();
    assertThat(isStored("k7")).isTrue();
    runMillis(300_000);
    assertThat(IntStream.range(0, 20)).noneMatch(i -> isStored("k" + i));
  }

  @Test
  void keyThatExpiredWhileAllNodesWereDownIsClearedUnread() {
    expiring.put("k", bytes("v"));
    world.nodes().forEach(SimNode::crash);
    runMillis(60_000);
    world.nodes().forEach(SimNode::start);
    runMillis(300_000);
    assertThat(isStored("k")).isFalse();
  }

  @Test
  void watcherHearsOfAnExpiryOnTimeAlsoWithANodeDown() {
    expiring.put("k", bytes("v"));
    runMillis(20_000);
    kv.renew("k", TTL);
    a.crash();
    skewed(-5).quorate().keyValue().watch("k", listener);
    runMillis(29_900);
    assertThat(listener.takeEvents()).containsExactly("k=v", "current");
    runMillis(1100);
    assertThat(listener.takeEvents()).containsExactly("k=absent");
  }

  @OnBothRoutes
  void watchGoesOnWhenItsReadTimesOutWhileCommittingAnExpiry(Routing routing) {
    world.conditions().routing = routing;
    expiring.put("k", bytes("v"));
    SimClient fast = skewed(5);
    storeOnlyAtEvenIfHelped(fast, a);
    fast.quorate().keyValue().watch("k", listener);
    runMillis(6000);
    assertThat(listener.takeEvents()).containsExactly("cut off");
    heal();
    runMillis(20_000);
    kv.put("k", bytes("new"));
    runMillis(1000);
    assertThat(listener.takeEvents()).containsExactly("current", "k=new");
  }

  @Test
  void nodeWithAFastClockClearsAKeyEarlyAndForEverybody() {
    a.process().setClockSkew(Duration.ofHours(5));
    expiring.put("k", bytes("v"));
    runMillis(5000);
    a.crash();
    assertThat(skewed(-5).quorate().keyValue().get("k")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"PT0S", "-PT1S", "PT0.0009S", "P3651D", "PT9223372036854775807S"})
  void unusableDurationIsRefused(Duration ttl) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> kv.withTtl(ttl))
        .withMessageContaining("1 ms to 3,650 days");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> kv.renewAsync("k", ttl))
        .withMessageContaining("time to live");
  }

  private SimClient skewed(int hours) {
    SimClient client = client();
    client.process().setClockSkew(Duration.ofHours(hours));
    return client;
  }
}
