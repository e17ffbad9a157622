package io.quorate.cassandra;

import io.quorate.checker.Checker;
import io.quorate.checker.Models;
import io.quorate.checker.Op;
import io.quorate.checker.Recorder;
import io.quorate.checker.Verdict;
import io.quorate.client.Codecs;
import io.quorate.client.KeyValue;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.Quorate;
import io.quorate.client.UnavailableException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.random.RandomGenerator;

/** Makes random calls on one counter, one key and one register, and records them. */
public final class RandomCalls {
  private final Recorder<Op, Object> counter = new Recorder<>();
  private final Recorder<Op, Object> key = new Recorder<>();
  private final Recorder<Op, Object> register = new Recorder<>();
  private final AtomicLong values = new AtomicLong();

  /** Makes one call, and tells whether it was answered. */
  public CompletableFuture<Boolean> call(int client, Quorate quorate, RandomGenerator random) {
    long value = values.incrementAndGet();
    var atomic = quorate.register("register", 0L, Codecs.longs());
    KeyValue kv = quorate.keyValue();
    return switch (random.nextInt(7)) {
      case 0, 1 ->
          recordOutcome(
              counter.begin(client, Op.of("add", 1)), quorate.counter("counter").addAsync(1));
      case 2 ->
          recordOutcome(
              counter.begin(client, Op.of("read")), quorate.counter("counter").getAsync());
      case 3 ->
          recordOutcome(
              key.begin(client, Op.of("write", value)),
              kv.putAsync("key", Codecs.longs().encode(value)).thenApply(version -> null));
      case 4 ->
          recordOutcome(
              key.begin(client, Op.of("read")),
              kv.getAsync("key")
                  .thenApply(got -> got.map(v -> Codecs.longs().decode(v.value())).orElse(null)));
      case 5 ->
          recordOutcome(register.begin(client, Op.of("write", value)), atomic.writeAsync(value));
      default ->
          recordOutcome(
              register.begin(client, Op.of("read")),
              atomic.readAsync().thenApply(n -> n == 0 ? null : n));
    };
  }

  public List<Verdict<Op, Object>> verdicts() {
    return List.of(
        Checker.of(Models.counter()).check(counter.history()),
        Checker.of(Models.register()).check(key.history()),
        Checker.of(Models.register()).check(register.history()));
  }

  private static CompletableFuture<Boolean> recordOutcome(
      Recorder<Op, Object>.Pending pending, CompletableFuture<?> call) {
    return call.handle(
        (output, thrown) -> {
          Throwable failure = thrown instanceof CompletionException ? thrown.getCause() : thrown;
          if (failure == null) {
            pending.ok(output);
          } else if (failure instanceof UnavailableException) {
            pending.failed();
          } else if (failure instanceof OutcomeUnknownException) {
            pending.unknown();
          } else {
            throw new AssertionError(failure);
          }
          return failure == null;
        });
  }
}
