package io.quorate.bench.workload;

import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.load.FaultTimeline;
import io.quorate.bench.load.LoadGenerator;
import io.quorate.bench.result.BackupTrial;
import java.time.Duration;

/** Takes a backup while many clients update shared keys, and measures how long the updates stop. */
final class BackupRunner {
  private static final int CLIENTS = WorkloadSizes.HEADLINE_CLIENTS;

  private BackupRunner() {}

  static BackupTrial run(WorkloadFixture fixture, WorkloadTiming timing) {
    Job job = KeyJob.sharedUpdates(fixture.sharedKeys(), fixture.clients(CLIENTS));
    // The backup has a client of its own, so that its data delays no update on a connection.
    Driver backupClient = fixture.clients(CLIENTS + 1).get(CLIENTS);
    if (!timing.warmUp().isZero()) {
      backupClient.readSnapshot();
    }

    Duration phase = FaultRunner.phase(timing);
    // As in a fault trial, the first phase is not recorded.
    FaultTimeline timeline = new FaultTimeline(System.nanoTime() + phase.toNanos());
    Duration backupTime;
    Duration pause;
    try (LoadGenerator load = LoadGenerator.closedLoop(job, CLIENTS, timeline)) {
      BoundedWaits.sleep(phase.multipliedBy(2));
      long start = System.nanoTime();
      timeline.markFault(start);
      backupClient.readSnapshot();
      backupTime = Duration.ofNanos(System.nanoTime() - start);
      // A pause that the backup began may outlast it.
      BoundedWaits.sleep(phase.dividedBy(4));
      pause = timeline.longestPause(System.nanoTime());
    }
    return new BackupTrial(
        FaultRunner.millis(backupTime),
        FaultRunner.millis(pause),
        FaultRunner.millis(timeline.usualPause()),
        timeline.errors(),
        job.check());
  }
}
