package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.KeyValue;
import io.quorate.client.NotHeldException;
import io.quorate.client.Versioned;
import io.quorate.client.WrongTypeException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** Writes that carry a fencing token. */
class GuardedWritesTest extends Scenario {
  private final KeyValue plain = client().quorate().keyValue();
  private final KeyValue older = client().quorate().keyValue().withFencingToken(7);
  private final KeyValue newer = client().quorate().keyValue().withFencingToken(8);

  @Test
  void tokenIsGoodUntilTheKeySeesAHigherOne() {
    older.put("k", bytes("first"));
    older.put("k", bytes("again"));
    newer.put("k", bytes("newer"));
    assertOlderIsRefused();
    older.put("other", bytes("each key has its own fence"));
    assertThat(text(older.get("k"))).isEqualTo("newer");
  }

  @Test
  void writeWithoutATokenPassesAndKeepsTheFence() {
    newer.put("k", bytes("newer"));
    plain.put("k", bytes("plain"));
    assertOlderIsRefused();
  }

  @Test
  void fenceOutlivesDeletionAndEveryPurge() {
    newer.put("k", bytes("newer"));
    plain.delete("k");
    world.timeline().runFor(Duration.ofMinutes(10));
    assertOlderIsRefused();
    assertThat(plain.list("")).isEmpty();
    assertThat(newer.compareAndSet("k", 0, bytes("back")).succeeded()).isTrue();
  }

  @Test
  void fenceOutlivesExpiry() {
    newer.withTtl(Duration.ofSeconds(1)).put("k", bytes("newer"));
    world.timeline().runFor(Duration.ofMinutes(10));
    assertOlderIsRefused();
    assertThat(plain.get("k")).isEmpty();
  }

  @Test
  void deleteOfAnAbsentKeyKeepsOlderTokensOut() {
    assertThat(newer.delete("k")).isFalse();
    assertOlderIsRefused();
    assertThat(plain.get("k")).isEmpty();
  }

  @Test
  void failedCompareKeepsOlderTokensOutAndTellsTheVersionThatItLeft() {
    older.withTtl(Duration.ofHours(1)).put("k", bytes("older"));
    Versioned before = plain.get("k").orElseThrow();
    KeyValue.CasResult failed = newer.compareAndSet("k", 0, bytes("newer"));
    assertThat(failed.succeeded()).isFalse();
    assertOlderIsRefused();
    assertThat(plain.get("k"))
        .hasValue(new Versioned(before.value(), failed.version(), before.expiresAt()));
    assertThat(newer.compareAndSet("k", 0, bytes("newer"))).isEqualTo(failed);
  }

  @Test
  void writeToAnotherTypeLeavesNoFence() {
    client().quorate().counter("n").add(1);
    assertThatThrownBy(() -> newer.delete("n")).isInstanceOf(WrongTypeException.class);
    assertThatThrownBy(() -> older.delete("n")).isInstanceOf(WrongTypeException.class);
  }

  @Test
  void tokenMustBeAboveZero() {
    assertThatThrownBy(() -> plain.withFencingToken(0)).hasMessageContaining("above zero");
    assertThatThrownBy(() -> plain.withFencingToken(-1)).hasMessageContaining("above zero");
  }

  private void assertOlderIsRefused() {
    Optional<Versioned> before = plain.get("k");
    long version = before.map(Versioned::version).orElse(0L);
    List<Runnable> writes =
        List.of(
            () -> older.put("k", bytes("stale")),
            () -> older.withTtl(Duration.ofSeconds(1)).put("k", bytes("stale")),
            () -> older.compareAndSet("k", version, bytes("stale")),
            () -> older.renew("k", Duration.ofSeconds(1)),
            () -> older.compareAndDelete("k", version),
            () -> older.delete("k"));
    for (Runnable write : writes) {
      assertThatThrownBy(write::run)
          .isInstanceOf(NotHeldException.class)
          .hasMessageContaining("has seen fencing token 8, which is above 7");
    }
    assertThat(plain.get("k")).isEqualTo(before);
  }
}
