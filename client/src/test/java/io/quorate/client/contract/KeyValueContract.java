package io.quorate.client.contract;

import static io.quorate.client.contract.Fixtures.MIB;
import static io.quorate.client.contract.Fixtures.TIMEOUT;
import static io.quorate.client.contract.Fixtures.bytes;
import static io.quorate.client.contract.Fixtures.randomBytes;
import static io.quorate.client.contract.Fixtures.refused;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Codecs;
import io.quorate.client.Counter;
import io.quorate.client.KeyValue;
import io.quorate.client.KeyValue.CasResult;
import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import io.quorate.client.WrongTypeException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Keys and counters. */
public interface KeyValueContract extends Contract {
  /** Keys that a careless encoding would confuse, in the order of their bytes. */
  static List<String> oddKeys(String prefix) {
    return Stream.of(
            "",
            "\0",
            "\0\0",
            "\n",
            " ",
            "%s",
            "../x",
            "A",
            "a",
            "e\u0301",
            "\u00e9",
            "\ufeff",
            "\uffff",
            "\ud83d\ude00",
            "\ud83d\ude00".repeat(255))
        .map(suffix -> prefix + suffix)
        .toList();
  }

  @Test
  default void versionsRiseThroughPutsComparesAndDeletes() {
    KeyValue kv = quorate().keyValue();
    assertThat(kv.get("life")).isEmpty();
    assertThat(kv.delete("life")).isFalse();
    assertThat(kv.compareAndSet("life", 7, bytes("x"))).isEqualTo(new CasResult(false, 0));

    long first = kv.compareAndSet("life", 0, bytes("a")).version();
    assertThat(kv.compareAndSet("life", 0, bytes("x"))).isEqualTo(new CasResult(false, first));
    long second = kv.put("life", bytes("a"));
    assertThat(second).isGreaterThan(first);
    assertThat(kv.get("life")).contains(new Versioned(bytes("a"), second));

    assertThat(kv.compareAndDelete("life", first)).isFalse();
    assertThat(kv.compareAndDelete("life", second)).isTrue();
    assertThat(kv.get("life")).isEmpty();
    assertThat(kv.compareAndSet("life", second, bytes("x")).succeeded()).isFalse();
    assertThat(kv.compareAndSet("life", 0, bytes("b")).version()).isGreaterThan(second);
  }

  @Test
  default void callersArraysAreTheirOwn() {
    byte[] value = bytes("kept");
    CompletableFuture<Long> put = quorate().keyValue().putAsync("own", value);
    value[0] = 'X';
    put.join();
    quorate().keyValue().get("own").orElseThrow().value()[1] = 'X';
    assertThat(quorate().keyValue().get("own").orElseThrow().value()).isEqualTo(bytes("kept"));
  }

  @Test
  default void badArgumentsAreNamedAndChangeNothing() {
    KeyValue kv = quorate().keyValue();
    long version = kv.put("guarded", bytes("v"));
    refused(() -> kv.put("", bytes("v")), "name is empty");
    refused(() -> kv.get("é".repeat(513)), "name is too large: 1026 bytes");
    refused(() -> kv.get("half\ud83d"), "not valid Unicode");
    refused(() -> kv.put("guarded", new byte[MIB + 1]), "value is too large");
    refused(() -> kv.compareAndSet("guarded", -1, bytes("w")), "version is negative");
    refused(() -> quorate().counter(""), "name is empty");
    refused(
        () -> quorate().register("r", new byte[0], Codecs.bytes()).write(new byte[MIB + 1]),
        "too large");
    refused(() -> quorate().withTimeout(Duration.ZERO), "timeout");
    assertThat(kv.get("guarded")).contains(new Versioned(bytes("v"), version));
  }

  @Test
  default void nameHasOneTypeUntilItIsDeleted() {
    KeyValue kv = quorate().keyValue();
    kv.put("typed", bytes("12345678"));
    assertThatThrownBy(() -> quorate().counter("typed").add(1))
        .isInstanceOf(WrongTypeException.class)
        .hasMessageStartingWith(
            "\"typed\" has type value, not counter. It is a key. Use keyValue()");
    assertThat(quorate().register("typed", 0L, Codecs.longs()).read()).isZero();

    assertThat(kv.delete("typed")).isTrue();
    assertThat(quorate().counter("typed").add(5)).isEqualTo(5);
    List<Runnable> misuses =
        List.of(
            () -> kv.get("typed"),
            () -> kv.put("typed", bytes("v")),
            () -> kv.delete("typed"),
            () -> kv.compareAndSet("typed", 0, bytes("v")),
            () -> quorate().object("typed", 0L, Codecs.longs().withType("counter")).read());
    misuses.forEach(
        misuse -> assertThatThrownBy(misuse::run).isInstanceOf(WrongTypeException.class));
    assertThat(quorate().counter("typed").get()).isEqualTo(5);
  }

  @Test
  default void counterNeverWraps() {
    Counter counter = quorate().counter("edge");
    counter.add(Long.MAX_VALUE);
    assertThatThrownBy(() -> counter.add(1))
        .isInstanceOf(ArithmeticException.class)
        .hasMessageContaining("overflow");
    assertThat(counter.add(Long.MIN_VALUE)).isEqualTo(-1);
  }

  @Test
  default void namesAndValuesSurviveExactly() {
    List<String> keys = oddKeys("odd/");
    for (int i = 0; i < keys.size(); i++) {
      quorate().keyValue().put(keys.get(i), randomBytes(100 * i, i));
    }
    quorate().keyValue().put("largest", randomBytes(MIB, 0));
    try (Quorate other = connect()) {
      for (int i = 0; i < keys.size(); i++) {
        assertThat(other.keyValue().get(keys.get(i)).orElseThrow().value())
            .isEqualTo(randomBytes(100 * i, i));
      }
      byte[] largest = other.keyValue().get("largest").orElseThrow().value();
      assertThat(Arrays.equals(largest, randomBytes(MIB, 0))).isTrue();
    }
  }

  @Test
  default void registerShowsTheLastWriteOfAnyClient() {
    try (Quorate other = connect()) {
      var mine = quorate().register("register", "initial", Codecs.strings());
      var theirs = other.register("register", "initial", Codecs.strings());
      assertThat(theirs.read()).isEqualTo("initial");
      for (String value : List.of("z", "a", "")) {
        mine.write(value);
        assertThat(theirs.read()).isEqualTo(value);
        theirs.write(value + "!");
        assertThat(mine.read()).isEqualTo(value + "!");
      }
    }
  }

  @Test
  default void watchSeesAKeyComeAndExpire() throws InterruptedException {
    BlockingQueue<Optional<Versioned>> events = new LinkedBlockingQueue<>();
    try (Quorate other = connect();
        KeyValue.Watch watch = other.keyValue().watch("brief", (key, value) -> events.add(value))) {
      long version = quorate().keyValue().put("brief", bytes("v"));
      assertThat(events.poll(TIMEOUT.toSeconds(), SECONDS))
          .contains(new Versioned(bytes("v"), version));
      quorate().keyValue().renew("brief", Duration.ofMillis(1));
      Optional<Versioned> event;
      do {
        event = requireNonNull(events.poll(TIMEOUT.toSeconds(), SECONDS), "no event came");
      } while (event.isPresent());
      assertThat(quorate().keyValue().get("brief")).isEmpty();
    }
  }
}
