package io.quorate.embedded;

import static io.quorate.client.contract.Fixtures.MIB;
import static io.quorate.client.contract.Fixtures.refused;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.contract.KeyValueContract;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * The key-value contract that every back end shares, and listings, which only native nodes offer.
 */
class KeyValueTest extends SharedCluster implements KeyValueContract {
  @Test
  void keysListInByteOrder() {
    List<String> keys = KeyValueContract.oddKeys("abc/");
    for (int i = 0; i < keys.size(); i++) {
      quorate.keyValue().put(keys.get(i), randomBytes(100 * i, i));
    }
    try (Quorate other = connect()) {
      List<KeyValue.Entry> listed = other.keyValue().list("abc/").toList();
      assertThat(listed).map(KeyValue.Entry::key).isEqualTo(keys);
      for (int i = 0; i < keys.size(); i++) {
        assertThat(listed.get(i).value()).isEqualTo(randomBytes(100 * i, i));
      }
    }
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
  void badLimitsAndEndpointsAreNamed() {
    refused(() -> quorate.keyValue().list("", "", 0), "limit");
    refused(() -> Quorate.connect("localhost"), "host:port");
    refused(() -> Quorate.connect(" , "), "no endpoints");
  }
}
