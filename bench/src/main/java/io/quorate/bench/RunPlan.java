package io.quorate.bench;

import io.quorate.bench.driver.NodeProcesses;
import io.quorate.bench.result.FaultTrial.Fault;
import io.quorate.bench.result.Scenario;
import io.quorate.bench.result.SystemUnderTest;
import io.quorate.bench.workload.LoadPlan;
import io.quorate.bench.workload.Workload;
import io.quorate.bench.workload.WorkloadSizes;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;

/** The steps that the benchmark runs on one system: its warm-up, its loads and its fault trials. */
record RunPlan(
    SystemUnderTest system,
    WorkloadSizes sizes,
    List<LoadPlan> warmUp,
    List<LoadPlan> loads,
    List<PlannedFault> plannedFaults,
    boolean scale,
    boolean capacity) {

  private static final int CLASSIC_KEYS = 256;
  private static final int CLASSIC_MAX_IN_FLIGHT = 16;
  private static final int CLASSIC_RATE = 50;
  private static final int WARM_UP_CONTENDERS = 4;

  /** The workloads of the warm-up. Together they reach the code that all the others use. */
  private static final Set<Workload> WARM_UP_WORKLOADS =
      EnumSet.of(Workload.WARM, Workload.COLD, Workload.READS, Workload.COUNTER, Workload.LOCKS);

  /** A fault and the node that gets it. If no node is given, the leader gets it. */
  record PlannedFault(Fault fault, OptionalInt node) {}

  static RunPlan of(SystemUnderTest system, BenchmarkOptions options) {
    WorkloadSizes sizes =
        system == SystemUnderTest.CLASSIC ? classicSizes(options.sizes()) : options.sizes();
    List<LoadPlan> warmUp = new ArrayList<>();
    List<LoadPlan> loads = new ArrayList<>();
    for (Workload workload : EnumSet.copyOf(options.workloads())) {
      List<LoadPlan> workloadLoads =
          LoadPlan.of(workload, sizes, system.isPeer()).stream()
              .filter(plan -> system != SystemUnderTest.CLASSIC || suitsClassic(plan))
              .filter(plan -> workload != Workload.LOCKS || system.hasLock())
              .toList();
      if (!workloadLoads.isEmpty() && (warmUp.isEmpty() || WARM_UP_WORKLOADS.contains(workload))) {
        warmUp.add(workload == Workload.LOCKS ? contendedLock() : workloadLoads.get(0));
      }
      loads.addAll(workloadLoads);
    }
    boolean scale =
        options.workloads().contains(Workload.SCALE) && system == SystemUnderTest.QUORATE;
    if (scale) {
      Stream.of(Workload.WARM, Workload.READS)
          .filter(workload -> !options.workloads().contains(workload))
          .forEach(workload -> warmUp.addAll(LoadPlan.of(workload, sizes, false)));
    }
    boolean faults =
        options.workloads().contains(Workload.FAULTS) && system != SystemUnderTest.CLASSIC;
    List<PlannedFault> plannedFaults = faults ? plannedFaults(options.everyNode()) : List.of();
    if (faults && warmUp.isEmpty()) {
      warmUp.addAll(LoadPlan.of(Workload.WARM, sizes, false));
    }
    if (options.timing().warmUp().isZero()) {
      warmUp.clear();
    }
    boolean capacity =
        options.workloads().contains(Workload.CAPACITY) && system == SystemUnderTest.QUORATE;
    return new RunPlan(system, sizes, warmUp, loads, plannedFaults, scale, capacity);
  }

  /** The number of steps that the progress bar counts. */
  int steps() {
    return (warmUp.isEmpty() ? 0 : 1)
        + loads.size()
        + plannedFaults.size()
        + (scale ? 1 : 0)
        + (capacity ? 1 : 0);
  }

  /** The lock load for the warm-up. A lone contender would never reach the code that waits. */
  private static LoadPlan contendedLock() {
    return new LoadPlan(Scenario.LOCKS, WARM_UP_CONTENDERS, WARM_UP_CONTENDERS, 0);
  }

  private static List<PlannedFault> plannedFaults(boolean everyNode) {
    List<PlannedFault> plannedFaults = new ArrayList<>();
    for (Fault fault : Fault.values()) {
      for (int node = 0; node < (everyNode ? NodeProcesses.COUNT : 1); node++) {
        plannedFaults.add(
            new PlannedFault(fault, everyNode ? OptionalInt.of(node) : OptionalInt.empty()));
      }
    }
    return plannedFaults;
  }

  /**
   * The classic construction does not combine calls, so all calls in flight on one object compete
   * with each other. It gets only the loads that have few of them.
   */
  private static boolean suitsClassic(LoadPlan plan) {
    return !plan.scenario().isOnOneObject() || plan.workers() <= CLASSIC_MAX_IN_FLIGHT;
  }

  private static WorkloadSizes classicSizes(WorkloadSizes sizes) {
    int keys = Math.min(sizes.keys(), CLASSIC_KEYS);
    return new WorkloadSizes(
        keys,
        Math.min(sizes.inFlight(), keys),
        sizes.clients(),
        sizes.contenders(),
        Math.min(sizes.rate(), CLASSIC_RATE));
  }
}
