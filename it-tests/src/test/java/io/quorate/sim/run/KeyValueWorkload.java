package io.quorate.sim.run;

import static io.quorate.sim.run.KeyValueModel.ABSENT;
import static io.quorate.sim.run.KeyValueModel.ALWAYS;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Call;
import io.quorate.checker.Outcome;
import io.quorate.client.Codecs;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import io.quorate.primitives.Codec;
import io.quorate.sim.run.KeyValueModel.Input;
import io.quorate.sim.run.KeyValueModel.Kind;
import io.quorate.sim.run.KeyValueModel.Output;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.Timeline;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** All key-value calls. A listing counts as a read of every key. */
final class KeyValueWorkload implements Workload {
  private static final Codec<Long> VALUES = Codecs.longs();

  private final Timeline timeline;
  private final String prefix;
  private final NamePool names;
  private final List<Call<Input, Output>> shown = new ArrayList<>();
  private final CallHistory<Input, Output> callHistory;
  private final Map<String, Long> lastSeen = new HashMap<>();
  private long writes;

  KeyValueWorkload(Timeline timeline) {
    this(timeline, "key/");
  }

  KeyValueWorkload(Timeline timeline, String prefix) {
    this.timeline = timeline;
    this.prefix = prefix;
    this.names = NamePool.of(timeline, prefix);
    this.callHistory =
        new CallHistory<>(
            timeline,
            new KeyValueModel(),
            history ->
                KeyValueModel.resolveUnknownWrites(
                    Stream.concat(history.stream(), shown.stream()).toList()));
  }

  NamePool names() {
    return names;
  }

  /** Adds a state that a watch has shown to the history, as a read that began at the given time. */
  void shown(SimClient client, String key, Optional<Versioned> found, long since) {
    Input get = new Input(Kind.GET, key, ALWAYS, ABSENT);
    shown.add(
        new Call<>(
            0,
            client.host() + "'s watch",
            get,
            Outcome.OK,
            outputOf(found),
            since,
            timeline.now()));
  }

  @Override
  public CompletableFuture<?> call(SimClient client, Quorate quorate) {
    KeyValue kv = quorate.keyValue();
    String key = names.next();
    long seen = lastSeen.getOrDefault(key, ABSENT);
    long value = ++writes;
    return switch (timeline.random().nextInt(12)) {
      case 0, 1 ->
          callHistory.record(
              client,
              new Input(Kind.WRITE, key, ALWAYS, value),
              kv.putAsync(key, VALUES.encode(value)),
              version -> saw(key, new Output(true, value, version)));
      case 2, 3, 4 ->
          callHistory.record(
              client,
              new Input(Kind.WRITE, key, seen, value),
              kv.compareAndSetAsync(key, seen, VALUES.encode(value)),
              result -> saw(key, new Output(result.succeeded(), value, result.version())));
      case 5 -> delete(client, key, ALWAYS, kv.deleteAsync(key));
      case 6 -> delete(client, key, seen, kv.compareAndDeleteAsync(key, seen));
      case 7 -> list(client, kv);
      default -> get(client, key, kv.getAsync(key));
    };
  }

  @Override
  public CompletableFuture<?> readAll(SimClient client, Quorate quorate) {
    return list(client, quorate.keyValue());
  }

  @Override
  public boolean runsInGateways() {
    return true;
  }

  @Override
  public CallHistory<?, ?> callHistory() {
    return callHistory;
  }

  private CompletableFuture<?> list(SimClient client, KeyValue kv) {
    var listing = pages(kv, "", 1 + timeline.random().nextInt(6), new HashMap<>());
    return names.forEach(
        key -> get(client, key, listing.thenApply(found -> Optional.ofNullable(found.get(key)))));
  }

  private CompletableFuture<Map<String, Versioned>> pages(
      KeyValue kv, String after, int limit, Map<String, Versioned> found) {
    return kv.listAsync(prefix, after, limit)
        .thenCompose(
            page -> {
              page.entries()
                  .forEach(entry -> assertThat(found.put(entry.key(), entry.versioned())).isNull());
              return page.next()
                  .map(next -> pages(kv, next, limit, found))
                  .orElse(CompletableFuture.completedFuture(found));
            });
  }

  private CompletableFuture<?> get(
      SimClient client, String key, CompletableFuture<Optional<Versioned>> call) {
    return callHistory.record(
        client, new Input(Kind.GET, key, ALWAYS, ABSENT), call, found -> saw(key, outputOf(found)));
  }

  private static Output outputOf(Optional<Versioned> found) {
    return found
        .map(v -> new Output(false, VALUES.decode(v.value()), v.version()))
        .orElse(new Output(false, ABSENT, ABSENT));
  }

  private CompletableFuture<?> delete(
      SimClient client, String key, long expected, CompletableFuture<Boolean> call) {
    return callHistory.record(
        client,
        new Input(Kind.DELETE, key, expected, ABSENT),
        call,
        deleted -> new Output(deleted, ABSENT, ABSENT));
  }

  private Output saw(String key, Output output) {
    lastSeen.put(key, output.version());
    return output;
  }
}
