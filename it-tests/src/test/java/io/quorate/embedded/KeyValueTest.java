package io.quorate.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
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
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class KeyValueTest extends SharedCluster {
  private static final int MIB = 1 << 20;

  @Test
  void versionsRiseThroughPutsComparesAndDeletes() {
    KeyValue kv = quorate.keyValue();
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
  void namesAndValuesSurviveExactlyAndListInByteOrder() {
    List<String> keys =
        Stream.of(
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
            .map(suffix -> "odd/" + suffix)
            .toList();
    for (int i = 0; i < keys.size(); i++) {
      quorate.keyValue().put(keys.get(i), randomBytes(100 * i, i));
    }
    try (Quorate other = connect()) {
      List<KeyValue.Entry> listed = other.keyValue().list("odd/").toList();
      assertThat(listed).map(KeyValue.Entry::key).isEqualTo(keys);
      for (int i = 0; i < keys.size(); i++) {
        assertThat(listed.get(i).value()).isEqualTo(randomBytes(100 * i, i));
      }
    }
  }

  @Test
  void callersArraysAreTheirOwn() {
    byte[] value = bytes("kept");
    CompletableFuture<Long> put = quorate.keyValue().putAsync("own", value);
    value[0] = 'X';
    put.join();
    quorate.keyValue().get("own").orElseThrow().value()[1] = 'X';
    assertThat(quorate.keyValue().get("own").orElseThrow().value()).isEqualTo(bytes("kept"));
  }

  @Test
  void listingLargerThanAMessageComesWhole() {
    IntStream.range(0, 24)
        .mapToObj(
            i -> quorate.keyValue().putAsync("large/" + (char) ('a' + i), randomBytes(MIB, i)))
        .toList()
        .forEach(CompletableFuture::join);
    List<KeyValue.Entry> listed = quorate.keyValue().list("large/").toList();
    assertThat(listed).hasSize(24);
    for (int i = 0; i < listed.size(); i++) {
      assertThat(Arrays.equals(listed.get(i).value(), randomBytes(MIB, i))).isTrue();
    }
  }

  @Test
  void pagesSkipDeletedKeysAndOtherTypes() {
    KeyValue kv = quorate.keyValue();
    List<String> keys = IntStream.range(1000, 3500).mapToObj(i -> "many/" + i).toList();
    keys.stream()
        .map(key -> kv.putAsync(key, bytes(key)))
        .toList()
        .forEach(CompletableFuture::join);
    keys.subList(2, 1202).stream().map(kv::deleteAsync).toList().forEach(CompletableFuture::join);
    quorate.counter("many/1000+").add(1);
    kv.put("many0", bytes("beyond the prefix"));

    KeyValue.Page page = kv.list("many/", "", 3);
    assertThat(page.entries())
        .map(KeyValue.Entry::key)
        .containsExactly("many/1000", "many/1001", "many/2202");
    assertThat(kv.list("many/", page.next().orElseThrow(), 1).entries().get(0).key())
        .isEqualTo("many/2203");
    assertThat(kv.list("many/").count()).isEqualTo(1300);
    assertThat(kv.list("many/", "many/3499", 5))
        .isEqualTo(new KeyValue.Page(List.of(), Optional.empty()));
  }

  @Test
  void badArgumentsAreNamedAndChangeNothing() {
    KeyValue kv = quorate.keyValue();
    long version = kv.put("guarded", bytes("v"));
    refused(() -> kv.put("", bytes("v")), "name is empty");
    refused(() -> kv.get("é".repeat(513)), "name is too large: 1026 bytes");
    refused(() -> kv.get("half\ud83d"), "not valid Unicode");
    refused(() -> kv.put("guarded", new byte[MIB + 1]), "value is too large");
    refused(() -> kv.compareAndSet("guarded", -1, bytes("w")), "version is negative");
    refused(() -> kv.list("", "", 0), "limit");
    refused(() -> quorate.counter(""), "name is empty");
    refused(
        () -> quorate.register("r", new byte[0], Codecs.bytes()).write(new byte[MIB + 1]),
        "too large");
    refused(() -> quorate.withTimeout(Duration.ZERO), "timeout");
    refused(() -> Quorate.connect("localhost"), "host:port");
    refused(() -> Quorate.connect(" , "), "no endpoints");
    assertThat(kv.get("guarded")).contains(new Versioned(bytes("v"), version));
  }

  @Test
  void nameHasOneTypeUntilItIsDeleted() {
    KeyValue kv = quorate.keyValue();
    kv.put("typed", bytes("12345678"));
    assertThatThrownBy(() -> quorate.counter("typed").add(1))
        .isInstanceOf(WrongTypeException.class)
        .hasMessage("\"typed\" has type value, not counter");
    assertThat(quorate.register("typed", 0L, Codecs.longs()).read()).isZero();

    assertThat(kv.delete("typed")).isTrue();
    assertThat(quorate.counter("typed").add(5)).isEqualTo(5);
    List<Runnable> misuses =
        List.of(
            () -> kv.get("typed"),
            () -> kv.put("typed", bytes("v")),
            () -> kv.delete("typed"),
            () -> kv.compareAndSet("typed", 0, bytes("v")),
            () -> quorate.object("typed", 0L, Codecs.longs().withType("counter")).read());
    misuses.forEach(
        misuse -> assertThatThrownBy(misuse::run).isInstanceOf(WrongTypeException.class));
    assertThat(quorate.counter("typed").get()).isEqualTo(5);
  }

  @Test
  void counterNeverWraps() {
    Counter counter = quorate.counter("edge");
    counter.add(Long.MAX_VALUE);
    assertThatThrownBy(() -> counter.add(1))
        .isInstanceOf(ArithmeticException.class)
        .hasMessageContaining("overflow");
    assertThat(counter.add(Long.MIN_VALUE)).isEqualTo(-1);
  }

  private static void refused(Runnable call, String cause) {
    assertThatIllegalArgumentException().isThrownBy(call::run).withMessageContaining(cause);
  }
}
