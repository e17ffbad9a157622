package io.quorate.bench.workload;

import java.time.Duration;

/**
 * How long the workloads run.
 *
 * @param warmUp how long a system is loaded before its first measurement
 * @param phase the length of one repeat
 */
public record WorkloadTiming(Duration warmUp, Duration phase, int repeats) {
  public WorkloadTiming {
    WorkloadSizes.requireInRange("--warm-up, in seconds,", warmUp.toSeconds(), 0, 3600);
    WorkloadSizes.requireInRange("--phase, in milliseconds,", phase.toMillis(), 20, 600_000);
    WorkloadSizes.requireInRange("--repeats", repeats, 1, 100);
  }

  public WorkloadTiming withWarmUpDividedBy(int divisor) {
    return new WorkloadTiming(warmUp.dividedBy(divisor), phase, repeats);
  }
}
