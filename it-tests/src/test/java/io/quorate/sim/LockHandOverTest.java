package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Lock;
import io.quorate.client.Routing;
import io.quorate.sim.world.MessageInterceptor;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The cost and fairness of passing a lock from client to client. Time is simulated, so the figures
 * are the same in every run.
 */
class LockHandOverTest extends Scenario {
  private static final Duration RUN = Duration.ofSeconds(2);

  private long requests;

  /**
   * One client alone would commit about 700 updates in a second directly, and 450 through a helper,
   * since simulated links take time and simulated processors do not. A hand-over between clients is
   * one helped update and part of the next. If the waiter had to read its grant, there would be
   * 260.
   */
  @ParameterizedTest
  @CsvSource({
    "DIRECT,1,1,330,3",
    "DIRECT,1,16,650,2",
    "AUTO,1,1,210,5",
    "AUTO,2,1,270,5",
    "AUTO,16,1,320,5",
    "AUTO,64,1,320,5",
    "AUTO,1,16,420,3",
    "AUTO,4,4,370,3",
    "AUTO,8,2,340,4"
  })
  void lockIsPassedOnFairlyAtASteadyCost(
      Routing routing, int clients, int threads, int minPerSecond, int maxRequests) {
    world.conditions().routing = routing;
    world.conditions().maxLatencyNanos *= 2;
    world.conditions().maxSyncNanos *= 2;
    int[] turns = new int[clients * threads];
    for (int i = 0; i < clients; i++) {
      Lock lock = client().quorate().lock("l");
      for (int thread = 0; thread < threads; thread++) {
        acquireRepeatedly(lock, turns, i * threads + thread);
      }
    }
    runMillis(1000);
    Arrays.fill(turns, 0);
    intercept(
        MessageInterceptor.observingRequests(
            (from, to, request) -> requests += to.equals(a.id()) ? 1 : 0));
    world.timeline().runFor(RUN);

    int total = IntStream.of(turns).sum();
    System.out.printf(
        "%d clients of %d threads: %d hand-overs a second, %.1f requests to a node for each %n",
        clients, threads, total / RUN.toSeconds(), (double) requests / total);
    assertThat(total / RUN.toSeconds()).isGreaterThan(minPerSecond);
    assertThat(requests / total)
        .as("requests to one node for each hand-over")
        .isLessThan(maxRequests);
    assertThat(IntStream.of(turns).min().orElseThrow())
        .as("the fewest turns")
        .isGreaterThan(total / turns.length / 2);
    world.network().stampChecker().check();
  }

  private static void acquireRepeatedly(Lock lock, int[] turns, int contender) {
    var unused =
        lock.acquireAsync()
            .thenCompose(lease -> lease.releaseAsync())
            .thenRun(
                () -> {
                  turns[contender]++;
                  acquireRepeatedly(lock, turns, contender);
                });
  }
}
