package io.quorate.sim.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.Timeline;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/**
 * Opens and closes watches among all key-value calls. Each event enters the history as a read that
 * began when its watch did, so an event that shows an uncommitted state is not linearizable.
 */
final class WatchWorkload implements Workload {
  private static final String PREFIX = "watched/";
  private static final Duration TIMEOUT = Duration.ofSeconds(60);

  private final World world;
  private final Timeline timeline;
  private final KeyValueWorkload calls;
  private final List<CheckingListener> watchers = new ArrayList<>();
  private final List<String> violations = new ArrayList<>();
  private int compared;

  WatchWorkload(World world) {
    this.world = world;
    this.timeline = world.timeline();
    this.calls = new KeyValueWorkload(timeline, PREFIX);
  }

  @Override
  public CompletableFuture<?> call(SimClient client, Quorate quorate) {
    if (watchers.isEmpty() || timeline.chance(0.08)) {
      watchers.add(new CheckingListener(client, quorate.keyValue()));
    } else if (timeline.chance(0.02)) {
      timeline.oneOf(watchers).close();
    }
    return calls.call(client, quorate);
  }

  @Override
  public CompletableFuture<?> readAll(SimClient client, Quorate quorate) {
    return calls.readAll(client, quorate);
  }

  @Override
  public CallHistory<?, ?> callHistory() {
    return calls.callHistory();
  }

  /** How many watches were compared with the true state at the end. */
  int compared() {
    return compared;
  }

  @Override
  public void check() {
    List<CheckingListener> running = watchers.stream().filter(CheckingListener::isRunning).toList();
    KeyValue kv = world.newClient().quorate().withTimeout(TIMEOUT).keyValue();
    Map<String, Versioned> actual = listing(kv);
    Map<String, Versioned> expected;
    do { // A write whose outcome was unknown may still take effect.
      Map<String, Versioned> now = actual;
      timeline.runUntil(() -> running.stream().allMatch(watcher -> watcher.shows(now)), TIMEOUT);
      expected = now;
      actual = listing(kv);
    } while (!actual.equals(expected));
    for (CheckingListener watcher : running) {
      assertThat(watcher.shows(actual))
          .as("%s, and the true state is %s", watcher, actual)
          .isTrue();
    }
    assertThat(violations).isEmpty();
    compared = running.size();
  }

  private static Map<String, Versioned> listing(KeyValue kv) {
    Map<String, Versioned> all = new TreeMap<>();
    kv.list(PREFIX).forEach(entry -> all.put(entry.key(), entry.versioned()));
    return all;
  }

  private final class CheckingListener implements KeyValue.Listener {
    private final SimClient client;
    private final long start = timeline.now();
    private final List<String> keys;
    private final KeyValue.Watch watch;
    private final Map<String, Versioned> view = new TreeMap<>();
    private final Map<String, Long> lastVersions = new HashMap<>();
    private boolean current;
    private boolean cutOff;
    private boolean ended;

    CheckingListener(SimClient client, KeyValue kv) {
      boolean all = timeline.chance(0.6);
      this.client = client;
      this.keys = all ? calls.names().all() : List.of(calls.names().next());
      this.watch = all ? kv.watchPrefix(PREFIX, this) : kv.watch(keys.get(0), this);
    }

    void close() {
      watch.close();
      ended = true;
    }

    boolean isRunning() {
      return !ended && client.process().isAlive() && !client.process().isPaused();
    }

    boolean shows(Map<String, Versioned> actual) {
      return current
          && keys.stream().allMatch(key -> Objects.equals(view.get(key), actual.get(key)));
    }

    @Override
    public void onChange(String key, Optional<Versioned> value) {
      expect(keys.contains(key), "a key that is not watched");
      if (value.isPresent()) {
        long version = value.get().version();
        expect(version > lastVersions.getOrDefault(key, 0L), "a version out of order");
        lastVersions.put(key, version);
        view.put(key, value.get());
      } else {
        expect(view.remove(key) != null, "a delete of a key that was not shown");
      }
      calls.shown(client, key, value, start);
    }

    @Override
    public void onCurrent() {
      expect(!current, "current twice");
      current = true;
      cutOff = false;
      keys.forEach(key -> calls.shown(client, key, Optional.ofNullable(view.get(key)), start));
    }

    @Override
    public void onCutOff(String reason) {
      expect(!cutOff, "cut off twice");
      current = false;
      cutOff = true;
    }

    @Override
    public void onFailure(RuntimeException failure) {
      expect(failure.getMessage().contains("closed"), failure.toString());
      ended = true;
    }

    /** Records a violation for later, because the SDK only logs what a listener throws. */
    private void expect(boolean condition, String otherwise) {
      if (ended || !condition) {
        violations.add(this + " got " + (ended ? "an event after its end" : otherwise));
      }
    }

    @Override
    public String toString() {
      return client.host()
          + (current ? ", current" : ", not current")
          + " on "
          + keys
          + " with "
          + view;
    }
  }
}
