package io.quorate.bench;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Nodes;
import io.quorate.bench.driver.Waits;
import io.quorate.bench.report.Lines;
import io.quorate.bench.result.Capacity;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.SystemResult;
import io.quorate.bench.result.SystemResult.WarmUp;
import io.quorate.bench.result.Trial;
import io.quorate.bench.systems.Recipe;
import io.quorate.bench.systems.RunningCluster;
import io.quorate.bench.systems.Site;
import io.quorate.bench.workload.CapacityTrial;
import io.quorate.bench.workload.Faults;
import io.quorate.bench.workload.Plan;
import io.quorate.bench.workload.Rig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Starts one system, takes it through its agenda, and stops it. */
final class SystemRun {
  private final Options options;
  private final Agenda agenda;
  private final Progress progress;
  private final List<Measurement> measurements = new ArrayList<>();
  private final List<Trial> trials = new ArrayList<>();
  private String version = "";
  private @Nullable WarmUp warmUp;
  private @Nullable Capacity capacity;

  SystemRun(Options options, Agenda agenda, Progress progress) {
    this.options = options;
    this.agenda = agenda;
    this.progress = progress;
  }

  /** A system that breaks down keeps what was measured until then, and the others still run. */
  SystemResult run() {
    Recipe recipe = Recipe.of(agenda.system(), options.site());
    String skipped = recipe.obstacle().orElse(null);
    String failure = null;
    progress.beginSystem(agenda.system().title(), agenda.steps());
    if (skipped != null) {
      progress.say("  skipped: " + skipped);
    } else {
      try {
        runAgenda();
      } catch (CancellationException e) {
        throw e;
      } catch (RuntimeException e) {
        failure = Waits.describe(e);
        progress.say("  FAILED: " + failure);
      }
    }
    String method = recipe.method() + " Keys: " + agenda.sizes().keys() + ".";
    return new SystemResult(
        agenda.system(), version, method, skipped, failure, warmUp, measurements, trials, capacity);
  }

  private void runAgenda() {
    if (!agenda.plans().isEmpty() || agenda.scale() || !agenda.strikes().isEmpty()) {
      try (Deployment deployment = deploy(options.site())) {
        measure(deployment);
        strike(deployment);
      }
    }
    if (agenda.capacity()) {
      Site small = options.site().withJvmOption("-Xmx" + CapacityTrial.HEAP_MIB + "m");
      try (Deployment deployment = deploy(small)) {
        progress.begin("capacity");
        capacity = CapacityTrial.run(deployment, options.capacityKeys());
        progress.end(Lines.of(capacity));
      }
    }
  }

  private void measure(Deployment deployment) {
    try (Rig rig = new Rig(deployment, agenda.sizes().keys(), options.timing())) {
      if (!agenda.warmUp().isEmpty()) {
        progress.begin("warming up");
        warmUp = rig.warmUp(agenda.warmUp());
        progress.end(Lines.of(warmUp));
      }
      for (Plan plan : agenda.plans()) {
        progress.begin(plan.title());
        Measurement measurement = rig.measure(plan);
        measurements.add(measurement);
        progress.end(Lines.of(measurement));
      }
      if (agenda.scale()) {
        progress.begin("scale");
        List<Measurement> sides = rig.measureScale(agenda.sizes().inFlight());
        measurements.addAll(sides);
        progress.end(sides.stream().map(Lines::of).collect(Collectors.joining("\n  ")));
      }
    }
  }

  private void strike(Deployment deployment) {
    if (agenda.strikes().isEmpty()) {
      return;
    }
    Faults faults = new Faults(deployment, options.timing());
    for (Agenda.Strike strike : agenda.strikes()) {
      progress.begin("faults");
      Trial trial = faults.run(strike.fault(), strike.node());
      trials.add(trial);
      progress.end(Lines.of(trial));
    }
  }

  private Deployment deploy(Site site) {
    progress.begin("starting");
    Deployment deployment =
        options.endpoints().isEmpty()
            ? start(site)
            : new RunningCluster(agenda.system(), site, options.endpoints());
    version = deployment.version();
    return deployment;
  }

  private Deployment start(Site site) {
    Path logs = options.out().resolve("logs").resolve(agenda.system().id());
    Nodes nodes = new Nodes(newDataDirectory(), logs, site.delay());
    try {
      return Recipe.of(agenda.system(), site).start(nodes);
    } catch (RuntimeException e) {
      nodes.close();
      throw e;
    }
  }

  /** Not in the temporary directory: that is often memory, where a sync costs nothing. */
  private Path newDataDirectory() {
    try {
      return Files.createTempDirectory(options.out(), "data-");
    } catch (IOException e) {
      throw new UncheckedIOException("cannot make a directory in " + options.out(), e);
    }
  }
}
