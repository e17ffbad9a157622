package io.quorate.cassandra.bench;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * What one run measured.
 *
 * @param serverMicros the CPU time of all nodes together, for each call
 * @param unknown the calls that timed out, which are not counted as done
 */
record RunResult(double perSecond, double p99Millis, double serverMicros, long unknown) {
  /** One caller's calls, including the last, which ends after the time is up. */
  private record CallerResult(List<Long> nanos, long inTime, long unknown) {}

  /** Runs the load on fresh keys, and throws unless they end up as the answers say. */
  static RunResult of(
      BenchmarkedSystem system, Load load, Duration time, Supplier<Duration> serverCpu) {
    String run = UUID.randomUUID().toString();
    List<BooleanSupplier> callers =
        IntStream.range(0, load.callers())
            .mapToObj(i -> system.caller(i, load.keyOf(run, i)))
            .toList();
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      Duration cpuBefore = serverCpu.get();
      long end = System.nanoTime() + time.toNanos();
      List<CompletableFuture<CallerResult>> running =
          callers.stream()
              .map(caller -> CompletableFuture.supplyAsync(() -> callUntil(end, caller), threads))
              .toList();
      List<CallerResult> results = running.stream().map(CompletableFuture::join).toList();
      Duration cpu = serverCpu.get().minus(cpuBefore);
      check(system, load, run, results);
      List<Long> nanos =
          results.stream().flatMap(result -> result.nanos().stream()).sorted().toList();
      return new RunResult(
          results.stream().mapToLong(CallerResult::inTime).sum() * 1e9 / time.toNanos(),
          nanos.isEmpty() ? Double.NaN : nanos.get(nanos.size() * 99 / 100) / 1e6,
          cpu.toNanos() / 1e3 / nanos.size(),
          results.stream().mapToLong(CallerResult::unknown).sum());
    } finally {
      threads.shutdownNow();
    }
  }

  private static CallerResult callUntil(long end, BooleanSupplier caller) {
    List<Long> nanos = new ArrayList<>();
    long inTime = 0;
    long unknown = 0;
    for (long start = System.nanoTime(); start - end < 0; start = System.nanoTime()) {
      if (caller.getAsBoolean()) {
        long now = System.nanoTime();
        nanos.add(now - start);
        inTime += now - end < 0 ? 1 : 0;
      } else {
        unknown++;
      }
    }
    return new CallerResult(nanos, inTime, unknown);
  }

  private static void check(
      BenchmarkedSystem system, Load load, String run, List<CallerResult> results) {
    Map<String, List<CallerResult>> byKey = new HashMap<>();
    for (int i = 0; i < results.size(); i++) {
      byKey.computeIfAbsent(load.keyOf(run, i), key -> new ArrayList<>()).add(results.get(i));
    }
    byKey.forEach(
        (key, own) -> {
          boolean updates = load.job() != Load.Job.READ;
          long least = updates ? own.stream().mapToLong(result -> result.nanos().size()).sum() : 0;
          long most = updates ? least + own.stream().mapToLong(CallerResult::unknown).sum() : 0;
          long found = system.numberAt(key);
          if (found < least || found > most) {
            throw new IllegalStateException(
                "%s: a key holds %d, and not %d to %d".formatted(load, found, least, most));
          }
        });
  }
}
