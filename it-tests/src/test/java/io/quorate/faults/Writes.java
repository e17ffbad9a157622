package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** Writes values that do not compress, each under a new key, and knows which were acknowledged. */
final class Writes {
  private final String prefix;
  private final int valueBytes;
  private final AtomicInteger next = new AtomicInteger();
  private final Map<String, Long> acknowledged = new ConcurrentHashMap<>();

  Writes(String prefix, int valueBytes) {
    this.prefix = prefix;
    this.valueBytes = valueBytes;
  }

  CompletableFuture<Void> start(Quorate quorate) {
    String key = prefix + next.getAndIncrement();
    return quorate
        .keyValue()
        .putAsync(key, valueOf(key))
        .thenAccept(version -> acknowledged.put(key, version));
  }

  void write(Quorate quorate, int count) {
    for (int i = 0; i < count; i++) {
      start(quorate).join();
    }
  }

  int count() {
    return acknowledged.size();
  }

  void assertAllThere(Quorate quorate) {
    assertThat(acknowledged).isNotEmpty();
    acknowledged.forEach(
        (key, version) -> {
          Optional<Versioned> found = quorate.keyValue().get(key);
          assertThat(found).as(key).contains(new Versioned(valueOf(key), version));
        });
  }

  private byte[] valueOf(String key) {
    byte[] value = new byte[valueBytes];
    new Random(key.hashCode()).nextBytes(value);
    return value;
  }
}
