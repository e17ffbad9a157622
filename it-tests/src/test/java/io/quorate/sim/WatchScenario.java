package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A scenario with one client that writes, and another that watches. */
abstract class WatchScenario extends Scenario {
  final SimClient writer = client();
  final KeyValue kv = writer.quorate().keyValue();
  final SimClient watcher = client();
  final KeyValue watcherKv = watcher.quorate().keyValue();
  final RecordingListener listener = new RecordingListener();

  /** Starts a watch, and discards the events that show the present state. */
  KeyValue.Watch watchFromNow(String prefix) {
    KeyValue.Watch watch = watcherKv.watchPrefix(prefix, listener);
    world.settle();
    assertThat(listener.takeEvents()).endsWith("current");
    return watch;
  }

  void putAll(int count, IntFunction<String> key, String value) {
    world.get(
        CompletableFuture.allOf(
            IntStream.range(0, count)
                .mapToObj(i -> kv.putAsync(key.apply(i), bytes(value)))
                .toArray(CompletableFuture<?>[]::new)));
  }

  void cutWatcherFrom(SimNode... nodes) {
    for (SimNode node : nodes) {
      world.network().cut(watcher.host(), node.id());
      world.network().cut(node.id(), watcher.host());
    }
  }

  /** Makes a call, which finds the streams dead sooner than their pings would. */
  void breakWatchersStreams() {
    var unused = watcherKv.getAsync("any");
    awaitEvent();
    assertThat(listener.takeEvents()).containsExactly("cut off");
  }

  boolean isStored(String name) {
    return world.nodes().stream()
        .flatMap(node -> node.disk().keys().stream())
        .anyMatch(key -> key.name().equals(name));
  }

  void awaitEvent() {
    assertThat(world.timeline().runUntil(listener::hasEvents, Duration.ofMinutes(1))).isTrue();
  }

  Map<String, Versioned> currentEntries(String prefix) {
    Map<String, Versioned> all = new TreeMap<>();
    kv.list(prefix).forEach(entry -> all.put(entry.key(), entry.versioned()));
    return all;
  }
}
