package io.quorate.bench.paxos;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.checker.Checker;
import io.quorate.checker.Models;
import io.quorate.checker.Op;
import io.quorate.checker.Recorder;
import io.quorate.checker.Verdict;
import io.quorate.client.KeyValue;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Makes random calls and records them. No value is written twice, so a version stands for one
 * value, and the checker's compare-and-set on values applies.
 */
final class RecordingWorkload {
  static final int KEYS = 6;

  /** A version of a key, and its value. */
  private record SeenVersion(long version, String value) {}

  private final Recorder<Op, Object> values = new Recorder<>();
  private final Recorder<Op, Object> counters = new Recorder<>();
  private final AtomicInteger written = new AtomicInteger();
  private final Map<String, SeenVersion> latest = Collections.synchronizedMap(new HashMap<>());

  /**
   * The future says whether the call got an answer. It fails only if the call ended with an
   * exception that the client's contract does not allow.
   */
  CompletableFuture<Boolean> callAtRandom(StoreClient store, RandomGenerator random) {
    String key = "k" + random.nextInt(KEYS);
    return switch (random.nextInt(6)) {
      case 0 -> put(store, key);
      case 1 -> compareAndSet(store, key);
      case 2 -> add(store, key, 1 + random.nextInt(1000));
      case 3 -> add(store, key, 0);
      default -> get(store, key);
    };
  }

  /** Reads everything, so that a lost write shows. */
  List<CompletableFuture<Boolean>> readAll(StoreClient store) {
    return IntStream.range(0, KEYS)
        .mapToObj(number -> "k" + number)
        .flatMap(key -> Stream.of(get(store, key), add(store, key, 0)))
        .toList();
  }

  List<Verdict<Op, Object>> verdicts() {
    return List.of(
        Checker.of(Models.keyValue()).check(values.history()),
        Checker.of(Models.counter()).check(counters.history()));
  }

  String transcript() {
    return values.history() + "\n" + counters.history();
  }

  private CompletableFuture<Boolean> get(StoreClient store, String key) {
    return record(
        values.begin(0, Op.of("get").on(key)),
        store.get(key),
        found ->
            found
                .map(it -> remember(key, it.version(), new String(it.value(), UTF_8)))
                .orElse(null));
  }

  private CompletableFuture<Boolean> put(StoreClient store, String key) {
    String value = "v" + written.incrementAndGet();
    return record(
        values.begin(0, Op.of("put", value).on(key)),
        store.put(key, value.getBytes(UTF_8)),
        version -> {
          remember(key, version, value);
          return null;
        });
  }

  private CompletableFuture<Boolean> compareAndSet(StoreClient store, String key) {
    String value = "v" + written.incrementAndGet();
    SeenVersion expected = latest.getOrDefault(key, new SeenVersion(0, null));
    return record(
        values.begin(0, Op.of("cas", Arrays.asList(expected.value(), value)).on(key)),
        store.compareAndSet(key, expected.version(), value.getBytes(UTF_8)),
        KeyValue.CasResult::succeeded);
  }

  private CompletableFuture<Boolean> add(StoreClient store, String key, long amount) {
    return record(
        counters.begin(0, Op.of("add", amount).on(key)), store.add(key, amount), total -> total);
  }

  private String remember(String key, long version, String value) {
    latest.put(key, new SeenVersion(version, value));
    return value;
  }

  private static <R> CompletableFuture<Boolean> record(
      Recorder<Op, Object>.Pending pending, CompletableFuture<R> call, Function<R, Object> output) {
    return call.handle(
        (result, failure) -> {
          if (failure == null) {
            pending.ok(output.apply(result));
          } else if (failure.getCause() instanceof UnavailableException) {
            pending.failed();
          } else if (failure.getCause() instanceof OutcomeUnknownException) {
            pending.unknown();
          } else {
            throw new CompletionException(failure);
          }
          return failure == null;
        });
  }
}
