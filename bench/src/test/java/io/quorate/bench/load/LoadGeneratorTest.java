package io.quorate.bench.load;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.result.ErrorSummary;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class LoadGeneratorTest {
  private static final Duration TIMEOUT = Duration.ofMinutes(1);

  private final List<CompletableFuture<Boolean>> calls = new CopyOnWriteArrayList<>();

  @Test
  void closedLoopMakesOneCallForEachThatEnds() {
    LoadMeter meter = new LoadMeter(2);
    LoadGenerator load = LoadGenerator.closedLoop(this::hang, 4, meter);
    assertThat(calls).hasSize(4);

    calls.get(1).complete(true);
    calls.get(2).complete(false);
    calls.get(3).complete(true);
    assertThat(calls).hasSize(7);
    calls.get(0).completeExceptionally(new IllegalStateException("no answer"));
    assertThat(BoundedWaits.until(TIMEOUT, () -> calls.size() == 8)).isTrue();

    assertThat(meter.nextWindow(Duration.ZERO).byClient()).containsExactly(0L, 2L);
    assertThat(meter.errors()).isEqualTo(new ErrorSummary(1, "no answer"));
    load.stopped = true;
    calls.forEach(call -> call.complete(true));
    load.close();
    assertThat(calls).hasSize(8);
  }

  @Test
  void openLoopTimesCallsFromWhenTheyWereDue() {
    List<Long> starts = new CopyOnWriteArrayList<>();
    LoadObserver observer =
        new LoadObserver() {
          @Override
          public void succeeded(int worker, long start, long end) {
            starts.add(start);
          }

          @Override
          public void failed(Throwable failure) {}
        };
    CompletableFuture<Boolean> stall = new CompletableFuture<>();
    AtomicInteger sent = new AtomicInteger();
    LoadTask task =
        worker -> {
          sent.incrementAndGet();
          return stall;
        };
    try (LoadGenerator load = LoadGenerator.openLoop(task, 1, 500, observer)) {
      assertThat(BoundedWaits.until(TIMEOUT, () -> sent.get() >= 20)).isTrue();
      stall.complete(true);
    }

    List<Long> due = starts.stream().sorted().toList();
    assertThat(due.get(19) - due.get(0)).isEqualTo(Duration.ofMillis(38).toNanos());
  }

  @Test
  void bulkRepeatsWhatFailed() {
    Set<Integer> refused = ConcurrentHashMap.newKeySet();
    Set<Integer> done = ConcurrentHashMap.newKeySet();
    BulkCalls.forEach(
        20_000,
        i ->
            i % 1000 == 0 && refused.add(i)
                ? failedFuture(new IllegalStateException())
                : completedFuture(done.add(i)));
    assertThat(done).hasSize(20_000);
  }

  @Test
  void rateIsSteadyOnceItStopsRising() {
    WarmupDetector detector = new WarmupDetector(2);
    for (double rate : new double[] {0, 0, 0, 0, 100, 200, 400, 410, 405}) {
      detector.add(rate);
      assertThat(detector.isSteady()).isFalse();
    }
    detector.add(415);
    assertThat(detector.isSteady()).isTrue();
  }

  private CompletableFuture<Boolean> hang(int worker) {
    CompletableFuture<Boolean> call = new CompletableFuture<>();
    calls.add(call);
    return call;
  }
}
