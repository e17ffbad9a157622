package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Writes values that do not compress, each under a new key, and knows which were acknowledged. */
final class TrackedWrites {
  private final String prefix;
  private final int valueBytes;
  private final AtomicInteger next = new AtomicInteger();
  private final Map<String, Long> acknowledged = new ConcurrentHashMap<>();

  TrackedWrites(String prefix, int valueBytes) {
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

  void writeAtOnce(Quorate quorate, int count) {
    inBatches(IntStream.range(0, count).boxed().toList(), i -> start(quorate));
  }

  void deleteAll(Quorate quorate) {
    inBatches(List.copyOf(keys()), quorate.keyValue()::deleteAsync);
    acknowledged.clear();
  }

  Set<String> keys() {
    return acknowledged.keySet();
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

  private static <T> void inBatches(List<T> all, Function<T, CompletableFuture<?>> call) {
    for (List<T> batch : Lists.partition(all, 500)) {
      batch.stream().map(call).toList().forEach(CompletableFuture::join);
    }
  }

  private byte[] valueOf(String key) {
    byte[] value = new byte[valueBytes];
    new Random(key.hashCode()).nextBytes(value);
    return value;
  }
}
