package io.quorate.bench.result;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * All that was measured of one system.
 *
 * @param method how it was run and called
 * @param skipped why it was not run
 * @param failure why its run broke off
 * @param delayed the loads of the delayed workload, which ran on a cluster of their own
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record SystemResult(
    SystemUnderTest system,
    String version,
    String method,
    @Nullable String skipped,
    @Nullable String failure,
    @Nullable WarmUp warmUp,
    List<Measurement> measurements,
    List<Measurement> delayed,
    List<FaultTrial> trials,
    @Nullable BackupTrial backup,
    @Nullable CapacityResult capacity) {

  /**
   * The load before the first measurement.
   *
   * @param steady false if time ran out while the rate was still rising
   * @param perSecond for each round, the geometric mean of its loads' rates
   */
  public record WarmUp(double seconds, boolean steady, List<Double> perSecond) {}

  /** The usable measurements of a scenario. */
  public List<Measurement> all(Scenario scenario) {
    return measurements.stream().filter(m -> m.scenario() == scenario && m.usable()).toList();
  }

  public Optional<Measurement> first(Scenario scenario) {
    return all(scenario).stream().findFirst();
  }

  public Optional<Measurement> find(Scenario scenario, int clients) {
    return all(scenario).stream().filter(m -> m.clients() == clients).findFirst();
  }

  public Optional<FaultTrial> worst(FaultTrial.Fault... faults) {
    return trials.stream()
        .filter(trial -> List.of(faults).contains(trial.fault()))
        .max(Comparator.comparingDouble(FaultTrial::pauseMillis));
  }

  public boolean measuredBeforeSteady() {
    return !measurements.isEmpty() && (warmUp == null || !warmUp.steady());
  }

  /** Whether nothing broke off, and every check passed. */
  public boolean allPassed() {
    return failure == null
        && measurements.stream().allMatch(m -> m.check().passed())
        && delayed.stream().allMatch(m -> m.check().passed())
        && trials.stream().allMatch(trial -> trial.check().passed())
        && (backup == null || backup.check().passed())
        && (capacity == null || capacity.check().passed());
  }
}
