package io.quorate.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Watch listeners on real threads. */
class WatchListenerTest extends SharedCluster {
  @Test
  void blockedListenerDelaysNobodyAndThenSkipsAhead() throws Exception {
    KeyValue kv = quorate.keyValue();
    kv.put("hot", bytes("first"));
    CountDownLatch release = new CountDownLatch(1);
    Values slow = new Values(() -> await(release));
    Values quick = new Values(() -> {});
    kv.watch("hot", slow);
    kv.watch("hot", quick);
    slow.upTo("first");

    for (int i = 0; i < 50; i++) {
      kv.putAsync("hot", bytes("v" + i)).get();
      quick.upTo("v" + i);
    }
    assertThat(slow.values).as("events while one is being delivered").isEmpty();
    release.countDown();
    assertThat(slow.upTo("v49")).hasSizeLessThanOrEqualTo(2);
  }

  @Test
  void listenerMayMakeCallsAndCloseItsOwnWatch() throws Exception {
    KeyValue kv = quorate.keyValue();
    AtomicInteger events = new AtomicInteger();
    CompletableFuture<KeyValue.Watch> watch = new CompletableFuture<>();
    Values witness = new Values(() -> {});
    kv.watch("chain", witness);
    watch.complete(
        kv.watch(
            "chain",
            (key, value) -> {
              if (events.incrementAndGet() == 20) {
                watch.join().close();
              }
              kv.put(key, bytes("v" + events.get()));
            }));
    kv.put("chain", bytes("v0"));
    witness.upTo("v20");
    kv.put("chain", bytes("last"));
    witness.upTo("last");
    assertThat(events).hasValue(20);
  }

  @Test
  void closingTheClientTellsTheListener() throws Exception {
    CountDownLatch current = new CountDownLatch(1);
    CompletableFuture<RuntimeException> ended = new CompletableFuture<>();
    try (Quorate own = connect()) {
      own.keyValue()
          .watch(
              "idle",
              new KeyValue.Listener() {
                @Override
                public void onChange(String key, Optional<Versioned> value) {}

                @Override
                public void onCurrent() {
                  current.countDown();
                }

                @Override
                public void onFailure(RuntimeException failure) {
                  ended.complete(failure);
                }
              });
      await(current);
    }
    assertThat(ended.get(TIMEOUT.toSeconds(), SECONDS))
        .hasMessageContaining("the client was closed");
  }

  private static final class Values implements KeyValue.Listener {
    final BlockingQueue<String> values = new LinkedBlockingQueue<>();
    private final Runnable afterEach;

    Values(Runnable afterEach) {
      this.afterEach = afterEach;
    }

    @Override
    public void onChange(String key, Optional<Versioned> value) {
      values.add(value.map(found -> new String(found.value(), UTF_8)).orElse("absent"));
      afterEach.run();
    }

    List<String> upTo(String last) throws InterruptedException {
      List<String> taken = new ArrayList<>();
      while (!taken.contains(last)) {
        String next = values.poll(TIMEOUT.toSeconds(), SECONDS);
        assertThat(next).as("the event after %s", taken).isNotNull();
        taken.add(next);
      }
      return taken;
    }
  }
}
