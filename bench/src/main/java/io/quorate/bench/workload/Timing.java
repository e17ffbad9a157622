package io.quorate.bench.workload;

import java.time.Duration;

/**
 * How long the workloads run.
 *
 * @param warmUp the most that a system gets; it gets at least half of this
 * @param phase the length of one repeat
 */
public record Timing(Duration warmUp, Duration phase, int repeats) {
  public Timing {
    Sizes.require("--warm-up, in seconds,", warmUp.toSeconds(), 0, 3600);
    Sizes.require("--phase, in milliseconds,", phase.toMillis(), 20, 600_000);
    Sizes.require("--repeats", repeats, 1, 100);
  }
}
