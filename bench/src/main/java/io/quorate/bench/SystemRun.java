package io.quorate.bench;

import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.NodeProcesses;
import io.quorate.bench.report.TextReport;
import io.quorate.bench.result.BackupTrial;
import io.quorate.bench.result.CapacityResult;
import io.quorate.bench.result.FaultTrial;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.SystemResult;
import io.quorate.bench.result.SystemResult.WarmUp;
import io.quorate.bench.systems.ExternalCluster;
import io.quorate.bench.systems.RunEnvironment;
import io.quorate.bench.systems.SystemLauncher;
import io.quorate.bench.workload.CapacityRunner;
import io.quorate.bench.workload.FaultRunner;
import io.quorate.bench.workload.LoadPlan;
import io.quorate.bench.workload.WorkloadRunner;
import io.quorate.bench.workload.WorkloadTiming;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Starts one system, takes it through its {@link RunPlan}, and stops it. */
final class SystemRun {
  /** The delay of each link in the delayed workload, in each direction. */
  private static final Duration LINK_DELAY = Duration.ofMillis(10);

  /** The delayed cluster mostly waits for its links, so it gets this much less warm-up. */
  private static final int DELAYED_WARM_UP_DIVISOR = 20;

  private final BenchmarkOptions options;
  private final RunPlan runPlan;
  private final ProgressPrinter progress;
  private final List<Measurement> measurements = new ArrayList<>();
  private final List<Measurement> delayed = new ArrayList<>();
  private final List<FaultTrial> trials = new ArrayList<>();
  private String version = "";
  private @Nullable WarmUp warmUp;
  private @Nullable BackupTrial backup;
  private @Nullable CapacityResult capacity;

  SystemRun(BenchmarkOptions options, RunPlan runPlan, ProgressPrinter progress) {
    this.options = options;
    this.runPlan = runPlan;
    this.progress = progress;
  }

  /**
   * If the system breaks down, the result holds the failure and what was measured until then, so
   * that the other systems can still run.
   */
  SystemResult run() {
    SystemLauncher launcher = SystemLauncher.of(runPlan.system(), options.environment());
    String skipped = launcher.skipReason().orElse(null);
    String failure = null;
    progress.beginSystem(runPlan.system().title(), runPlan.steps());
    if (skipped != null) {
      progress.print("  skipped: " + skipped);
    } else {
      try {
        runSteps();
      } catch (CancellationException e) {
        throw e;
      } catch (RuntimeException e) {
        failure = BoundedWaits.describe(e);
        progress.print("  FAILED: " + failure);
      }
    }
    String method = launcher.methodology() + " Keys: " + runPlan.sizes().keys() + ".";
    return new SystemResult(
        runPlan.system(),
        version,
        method,
        skipped,
        failure,
        warmUp,
        measurements,
        delayed,
        trials,
        backup,
        capacity);
  }

  private void runSteps() {
    if (!runPlan.loads().isEmpty()
        || runPlan.scale()
        || runPlan.backup()
        || !runPlan.plannedFaults().isEmpty()) {
      try (Deployment deployment = deploy(options.environment())) {
        measure(deployment);
        runFaultTrials(deployment);
      }
    }
    if (!runPlan.delayedLoads().isEmpty()) {
      try (Deployment deployment = deploy(options.environment().withDelay(LINK_DELAY))) {
        measureDelayed(deployment);
      }
    }
    if (runPlan.capacity()) {
      RunEnvironment small =
          options.environment().withJvmOption("-Xmx" + CapacityRunner.HEAP_MIB + "m");
      try (Deployment deployment = deploy(small)) {
        progress.beginStep("capacity");
        capacity = CapacityRunner.run(deployment, options.capacityKeys());
        progress.endStep(TextReport.of(capacity));
      }
    }
  }

  private void measure(Deployment deployment) {
    try (WorkloadRunner runner =
        new WorkloadRunner(deployment, runPlan.sizes().keys(), runPlan.timing())) {
      if (!runPlan.warmUp().isEmpty()) {
        progress.beginStep("warming up");
        warmUp = runner.warmUp(runPlan.warmUp());
        progress.endStep(TextReport.of(warmUp));
      }
      runPlan.loads().forEach(plan -> measurements.add(measure(runner, plan)));
      if (runPlan.scale()) {
        progress.beginStep("scale");
        List<Measurement> scaleMeasurements = runner.measureScale(runPlan.sizes().inFlight());
        measurements.addAll(scaleMeasurements);
        progress.endStep(
            scaleMeasurements.stream().map(TextReport::of).collect(Collectors.joining("\n  ")));
      }
      if (runPlan.backup()) {
        progress.beginStep("backup");
        backup = runner.measureBackup();
        progress.endStep(TextReport.of(backup));
      }
    }
  }

  private void measureDelayed(Deployment deployment) {
    progress.print("  With a round trip of " + 2 * LINK_DELAY.toMillis() + " ms on every link:");
    WorkloadTiming timing = runPlan.timing().withWarmUpDividedBy(DELAYED_WARM_UP_DIVISOR);
    try (WorkloadRunner runner = new WorkloadRunner(deployment, runPlan.sizes().keys(), timing)) {
      if (!timing.warmUp().isZero()) {
        progress.beginStep("warming up");
        runner.warmUp(runPlan.delayedLoads().subList(0, 1));
      }
      runPlan.delayedLoads().forEach(plan -> delayed.add(measure(runner, plan)));
    }
  }

  private Measurement measure(WorkloadRunner runner, LoadPlan plan) {
    progress.beginStep(plan.title());
    Measurement measurement = runner.measure(plan);
    progress.endStep(TextReport.of(measurement));
    return measurement;
  }

  private void runFaultTrials(Deployment deployment) {
    if (runPlan.plannedFaults().isEmpty()) {
      return;
    }
    FaultRunner faults = new FaultRunner(deployment, options.timing());
    for (RunPlan.PlannedFault planned : runPlan.plannedFaults()) {
      progress.beginStep("faults");
      FaultTrial trial = faults.run(planned.fault(), planned.node());
      trials.add(trial);
      progress.endStep(TextReport.of(trial));
    }
  }

  private Deployment deploy(RunEnvironment environment) {
    progress.beginStep("starting");
    Deployment deployment =
        options.endpoints().isEmpty()
            ? start(environment)
            : new ExternalCluster(runPlan.system(), environment, options.endpoints());
    version = deployment.version();
    return deployment;
  }

  private Deployment start(RunEnvironment environment) {
    Path logs = options.out().resolve("logs").resolve(runPlan.system().id());
    NodeProcesses nodes = new NodeProcesses(newDataDirectory(), logs, environment.delay());
    try {
      return SystemLauncher.of(runPlan.system(), environment).start(nodes);
    } catch (RuntimeException e) {
      nodes.close();
      throw e;
    }
  }

  /**
   * The nodes' data goes under the output directory, because the temporary directory is often in
   * memory, where a sync costs nothing.
   */
  private Path newDataDirectory() {
    try {
      return Files.createTempDirectory(options.out(), "data-");
    } catch (IOException e) {
      throw new UncheckedIOException("cannot make a directory in " + options.out(), e);
    }
  }
}
