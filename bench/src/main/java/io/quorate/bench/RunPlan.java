package io.quorate.bench;

import static io.quorate.bench.workload.WorkloadSizes.HEADLINE_CLIENTS;

import io.quorate.bench.driver.NodeProcesses;
import io.quorate.bench.result.FaultTrial.Fault;
import io.quorate.bench.result.Scenario;
import io.quorate.bench.result.SystemUnderTest;
import io.quorate.bench.workload.LoadPlan;
import io.quorate.bench.workload.Workload;
import io.quorate.bench.workload.WorkloadSizes;
import io.quorate.bench.workload.WorkloadTiming;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The steps that the benchmark runs on one system: its warm-up, its loads and its fault trials.
 *
 * @param delayedLoads the loads for a second cluster, whose links have a delay
 */
record RunPlan(
    SystemUnderTest system,
    WorkloadSizes sizes,
    WorkloadTiming timing,
    List<LoadPlan> warmUp,
    List<LoadPlan> loads,
    List<PlannedFault> plannedFaults,
    List<LoadPlan> delayedLoads,
    boolean scale,
    boolean backup,
    boolean capacity) {
  private static final int CLASSIC_KEYS = 256;
  private static final int CLASSIC_MAX_CLIENTS = 16;
  private static final int CLASSIC_RATE = 50;
  private static final int WARM_UP_CONTENDERS = 4;

  /**
   * etcd and the classic construction get this much less warm-up. The nodes of etcd are compiled
   * already, and the classic construction is too slow for a compiler to change its rank.
   */
  private static final int SHORT_WARM_UP_DIVISOR = 5;

  /** The workloads of the warm-up. Together they reach the code that all the others use. */
  private static final Set<Workload> WARM_UP_WORKLOADS =
      EnumSet.of(
          Workload.UPDATES,
          Workload.WARM,
          Workload.COLD,
          Workload.READS,
          Workload.ONE_KEY,
          Workload.COUNTER,
          Workload.OBJECT,
          Workload.LOCKS,
          Workload.LIST,
          Workload.CONSISTENT_READ,
          Workload.TRANSFERS);

  /** All that the gateway and the classic construction run, unless the user names workloads. */
  private static final Set<Workload> MAIN_WORKLOADS =
      EnumSet.of(Workload.UPDATES, Workload.READS, Workload.COUNTER);

  /** A fault and the node that gets it. If no node is given, the leader gets it. */
  record PlannedFault(Fault fault, OptionalInt node) {}

  static RunPlan of(SystemUnderTest system, BenchmarkOptions options) {
    boolean classic = system == SystemUnderTest.CLASSIC;
    WorkloadSizes sizes = classic ? classicSizes(options.sizes()) : options.sizes();
    Set<Workload> workloads = workloads(system, options);
    boolean linksDelayed = !options.environment().delay().isZero();
    // These are sets because a system may serve two workloads with one load.
    Set<LoadPlan> warmUp = new LinkedHashSet<>();
    Set<LoadPlan> loads = new LinkedHashSet<>();
    for (Workload workload : workloads) {
      List<LoadPlan> workloadLoads =
          LoadPlan.of(workload, sizes, system, linksDelayed).stream()
              .flatMap(plan -> classic ? forClassic(plan) : Stream.of(plan))
              .toList();
      if (!workloadLoads.isEmpty() && (warmUp.isEmpty() || WARM_UP_WORKLOADS.contains(workload))) {
        warmUp.addAll(warmUpLoads(workloadLoads));
      }
      loads.addAll(workloadLoads);
    }
    boolean scale = workloads.contains(Workload.SCALE);
    if (scale) {
      warmUp.add(LoadPlan.shared(Scenario.FEW_UPDATES, 1, sizes.inFlight()));
      warmUp.add(LoadPlan.shared(Scenario.FEW_READS, 1, sizes.inFlight()));
    }
    boolean faults = workloads.contains(Workload.FAULTS);
    boolean backup = workloads.contains(Workload.BACKUP);
    if ((faults || backup) && warmUp.isEmpty()) {
      warmUp.add(LoadPlan.shared(Scenario.UPDATES, HEADLINE_CLIENTS, sizes.inFlight()));
    }
    return new RunPlan(
        system,
        sizes,
        options
            .timing()
            .withWarmUpDividedBy(
                classic || system == SystemUnderTest.ETCD ? SHORT_WARM_UP_DIVISOR : 1),
        options.timing().warmUp().isZero() ? List.of() : List.copyOf(warmUp),
        List.copyOf(loads),
        faults ? plannedFaults(options.everyNode()) : List.of(),
        workloads.contains(Workload.DELAYED) ? delayedLoads(system, sizes) : List.of(),
        scale,
        backup,
        workloads.contains(Workload.CAPACITY));
  }

  /** The number of steps that the progress bar counts. */
  int steps() {
    return (warmUp.isEmpty() ? 0 : 1)
        + loads.size()
        + plannedFaults.size()
        + delayedLoads.size()
        + (scale ? 1 : 0)
        + (backup ? 1 : 0)
        + (capacity ? 1 : 0);
  }

  private static Set<Workload> workloads(SystemUnderTest system, BenchmarkOptions options) {
    Set<Workload> workloads = EnumSet.copyOf(options.workloads());
    if (system != SystemUnderTest.QUORATE) {
      workloads.removeAll(Set.of(Workload.SCALE, Workload.BACKUP, Workload.CAPACITY));
    }
    if (system == SystemUnderTest.CLASSIC) {
      workloads.removeAll(Set.of(Workload.FAULTS, Workload.DELAYED));
    }
    if (!options.workloadsNamed()
        && (system == SystemUnderTest.CLASSIC || system == SystemUnderTest.GATEWAY)) {
      workloads.retainAll(MAIN_WORKLOADS);
    }
    return workloads;
  }

  /**
   * Picks those of one workload's loads that reach all its code. One client and many may take
   * different paths, but more than the headline's number add none.
   */
  private static List<LoadPlan> warmUpLoads(List<LoadPlan> loads) {
    LoadPlan first = loads.get(0);
    if (first.scenario() == Scenario.LOCKS) {
      // A lone contender would never reach the code that waits.
      return List.of(LoadPlan.shared(Scenario.LOCKS, WARM_UP_CONTENDERS, 1));
    }
    return loads.stream()
        .filter(plan -> plan.equals(first) || plan.clients() <= HEADLINE_CLIENTS)
        .toList();
  }

  private static List<LoadPlan> delayedLoads(SystemUnderTest system, WorkloadSizes sizes) {
    Set<LoadPlan> loads = new LinkedHashSet<>();
    for (int clients : sizes.objectClients()) {
      loads.add(LoadPlan.shared(Scenario.COUNTER, clients, sizes.inFlight()));
      loads.add(LoadPlan.shared(system.counterpartOf(Scenario.OBJECT), clients, sizes.inFlight()));
    }
    if (system.hasLock()) {
      loads.add(LoadPlan.shared(Scenario.LOCKS, Collections.max(sizes.contenders()), 1));
    }
    return List.copyOf(loads);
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
   * with each other. It gets only the loads with few clients, and on one object one call for each.
   */
  private static Stream<LoadPlan> forClassic(LoadPlan plan) {
    return Stream.of(plan)
        .filter(p -> p.clients() <= CLASSIC_MAX_CLIENTS)
        .map(p -> p.scenario().isOnOneObject() ? LoadPlan.shared(p.scenario(), p.clients(), 1) : p);
  }

  private static WorkloadSizes classicSizes(WorkloadSizes sizes) {
    int keys = Math.min(sizes.keys(), CLASSIC_KEYS);
    return new WorkloadSizes(
        keys,
        Math.min(sizes.inFlight(), keys),
        sizes.clients(),
        sizes.objectClients(),
        sizes.contenders(),
        Math.min(sizes.rate(), CLASSIC_RATE));
  }
}
