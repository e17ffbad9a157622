package io.quorate.bench.load;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.bench.driver.Waits;
import io.quorate.bench.result.Errors;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class LoadTest {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private final List<CompletableFuture<Boolean>> calls = new CopyOnWriteArrayList<>();

  @Test
  void closedLoopMakesOneCallForEachThatEnds() {
    Meter meter = new Meter(2);
    Load load = Load.closed(this::hang, 4, meter);
    assertThat(calls).hasSize(4);

    calls.get(1).complete(true);
    calls.get(2).complete(false);
    calls.get(3).complete(true);
    assertThat(calls).hasSize(7);
    calls.get(0).completeExceptionally(new IllegalStateException("no answer"));
    assertThat(Waits.until(PATIENCE, () -> calls.size() == 8)).isTrue();

    assertThat(meter.next(Duration.ZERO).byClient()).containsExactly(0L, 2L);
    assertThat(meter.errors()).isEqualTo(new Errors(1, "no answer"));
    load.stopped = true;
    calls.forEach(call -> call.complete(true));
    load.close();
    assertThat(calls).hasSize(8);
  }

  @Test
  void openLoopTimesCallsFromWhenTheyWereDue() {
    List<Long> starts = new CopyOnWriteArrayList<>();
    Observer observer =
        new Observer() {
          @Override
          public void succeeded(int lane, long start, long end) {
            starts.add(start);
          }

          @Override
          public void failed(Throwable failure) {}
        };
    CompletableFuture<Boolean> stall = new CompletableFuture<>();
    AtomicInteger sent = new AtomicInteger();
    Task task =
        lane -> {
          sent.incrementAndGet();
          return stall;
        };
    try (Load load = Load.open(task, 1, 500, observer)) {
      assertThat(Waits.until(PATIENCE, () -> sent.get() >= 20)).isTrue();
      stall.complete(true);
    }

    List<Long> due = starts.stream().sorted().toList();
    assertThat(due.get(19) - due.get(0)).isEqualTo(Duration.ofMillis(38).toNanos());
  }

  @Test
  void bulkRepeatsWhatFailed() {
    Set<Integer> refused = ConcurrentHashMap.newKeySet();
    Set<Integer> done = ConcurrentHashMap.newKeySet();
    Bulk.forEach(
        20_000,
        i ->
            i % 1000 == 0 && refused.add(i)
                ? failedFuture(new IllegalStateException())
                : completedFuture(done.add(i)));
    assertThat(done).hasSize(20_000);
  }

  @Test
  void rateIsSteadyOnceItStopsRising() {
    Steadiness steadiness = new Steadiness(2);
    for (double rate : new double[] {0, 0, 0, 0, 100, 200, 400, 410, 405}) {
      steadiness.add(rate);
      assertThat(steadiness.isReached()).isFalse();
    }
    steadiness.add(415);
    assertThat(steadiness.isReached()).isTrue();
  }

  private CompletableFuture<Boolean> hang(int lane) {
    CompletableFuture<Boolean> call = new CompletableFuture<>();
    calls.add(call);
    return call;
  }
}
