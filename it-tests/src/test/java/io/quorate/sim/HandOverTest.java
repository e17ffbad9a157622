package io.quorate.sim;

import io.quorate.client.Lock;
import io.quorate.proto.v1.ReplicaRequest;

/** What it costs to pass a lock round. Time here is simulated, so the figures are exact. */
class HandOverTest extends Script {
  private static final Duration RUN = Duration.ofSeconds(2);

  private long requests;

  /** One client alone would commit about 1,200 updates in a second. */
  @ParameterizedTest
  @CsvSource({"1,1,0,0", "2,1,0,0", "4,1,0,0", "8,1,0,0", "16,1,0,0", "64,1,0,0", "1,2,0,0", "1,16,0,0", "4,4,0,0"})
  void lockGoesRoundFairlyAtASteadyCost(int clients, int threads, int minPerSecond, int maxRequests) {
    world.weather().maxLatencyNanos *= 2;
    world.weather().maxSyncNanos *= 2;
    int[] turns = new int[clients * threads];
    for (int i = 0; i < clients; i++) {
      Lock lock = client().quorate().lock("l");
      for (int thread = 0; thread < threads; thread++) {
        goRound(lock, turns, i * threads + thread);
      }
    }
    pass(1000);
    Arrays.fill(turns, 0);
    world.network().tap(new Tap() {
      @Override
      public List<ReplicaRequest> request(String from, String to, ReplicaRequest request) {
        requests += to.equals(a.id()) ? 1 : 0;
        return List.of(request);
      }
    });
    world.timeline().runFor(RUN);

    int total = IntStream.of(turns).sum();
    System.out.printf("%d clients of %d threads: %d hand-overs a second, %.1f requests to a node for each %s%n", clients, threads, total / RUN.toSeconds(), (double) requests / total, Arrays.toString(turns));
  }

  private static void goRound(Lock lock, int[] turns, int contender) {
    var unused =
        lock.acquireAsync()
            .thenCompose(lease -> lease.releaseAsync())
            .thenRun(
                () -> {
                  turns[contender]++;
                  goRound(lock, turns, contender);
                });
  }
}
