package io.quorate.bench;

import io.quorate.bench.result.SystemUnderTest;
import io.quorate.bench.systems.RunEnvironment;
import io.quorate.bench.workload.Workload;
import io.quorate.bench.workload.WorkloadSizes;
import io.quorate.bench.workload.WorkloadTiming;
import io.quorate.client.internal.wire.Address;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/**
 * What one run of the benchmark is to do. The constructor refuses flags that do not fit together.
 *
 * @param command the command line, for the record
 * @param workloadsNamed whether the user chose the workloads. If not, the gateway and the classic
 *     construction get only some of them, to keep the run short.
 * @param endpoints a running cluster to load, or none to start each system
 * @param everyNode whether each node in turn gets the faults, or only the leader
 */
public record BenchmarkOptions(
    String command,
    Set<SystemUnderTest> systems,
    Set<Workload> workloads,
    boolean workloadsNamed,
    WorkloadSizes sizes,
    WorkloadTiming timing,
    boolean everyNode,
    int capacityKeys,
    RunEnvironment environment,
    List<Address> endpoints,
    Path out) {

  /**
   * The systems that can run on an existing cluster. The classic construction is left out because
   * its registers could not be deleted afterwards.
   */
  public static final Set<SystemUnderTest> SYSTEMS_FOR_ENDPOINTS =
      Set.of(SystemUnderTest.QUORATE, SystemUnderTest.GATEWAY);

  public BenchmarkOptions {
    refuseIf(systems.isEmpty(), "--systems names nothing");
    refuseIf(workloads.isEmpty(), "--workloads names nothing");
    refuseIf(out.toString().isEmpty(), "--out is empty");
    WorkloadSizes.requireInRange("--capacity-keys", capacityKeys, 1, WorkloadSizes.MAX_KEYS);
    WorkloadSizes.requireInRange("--delay", environment.delay().toMillis(), 0, 250);
    refuseIf(
        workloads.contains(Workload.CAPACITY) && !systems.contains(SystemUnderTest.QUORATE),
        "the capacity workload needs the system quorate");
    if (workloads.contains(Workload.SCALE) && systems.contains(SystemUnderTest.QUORATE)) {
      WorkloadSizes.requireInRange(
          "--keys, with the scale workload,",
          sizes.keys(),
          sizes.inFlight(),
          WorkloadSizes.MAX_KEYS / WorkloadSizes.SCALE);
    }
    if (!endpoints.isEmpty()) {
      refuseIf(
          !SYSTEMS_FOR_ENDPOINTS.containsAll(systems),
          "--endpoints works only for the systems quorate and gateway");
      refuseIf(
          workloads.stream().anyMatch(Workload::harmsNodes),
          "faults and capacity kill nodes, so they do not run with --endpoints");
      refuseIf(
          workloads.contains(Workload.BACKUP),
          "a backup pauses and reads the whole cluster, so it does not run with --endpoints");
      refuseIf(!environment.delay().isZero(), "--delay does not work with --endpoints");
      refuseIf(
          workloads.contains(Workload.DELAYED),
          "the delayed workload does not work with --endpoints");
    }
  }

  private static void refuseIf(boolean condition, String why) {
    if (condition) {
      throw new IllegalArgumentException(why);
    }
  }
}
