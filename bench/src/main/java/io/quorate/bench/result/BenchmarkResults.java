package io.quorate.bench.result;

import java.util.List;
import java.util.Map;

/**
 * The results of one run of the benchmark, and the root object of results.json.
 *
 * @param setup the command, the settings and the machine, in the order to show them
 */
public record BenchmarkResults(
    Map<String, String> setup, List<SystemResult> systems, List<Ratio> ratios) {
  public static BenchmarkResults of(Map<String, String> setup, List<SystemResult> systems) {
    return new BenchmarkResults(setup, List.copyOf(systems), Ratios.of(systems));
  }

  public boolean allPassed() {
    return systems.stream().allMatch(SystemResult::allPassed);
  }
}
