package io.quorate.bench;

import io.quorate.bench.driver.Nodes;
import io.quorate.bench.result.Contender;
import io.quorate.bench.result.Scenario;
import io.quorate.bench.result.Trial.Fault;
import io.quorate.bench.workload.Plan;
import io.quorate.bench.workload.Sizes;
import io.quorate.bench.workload.Workload;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;

/** What one system is put through. */
record Agenda(
    Contender system,
    Sizes sizes,
    List<Plan> warmUp,
    List<Plan> plans,
    List<Strike> strikes,
    boolean scale,
    boolean capacity) {

  private static final int CLASSIC_KEYS = 256;
  private static final int CLASSIC_RIVALS = 16;
  private static final int CLASSIC_RATE = 50;
  private static final int WARMING_CONTENDERS = 4;

  /** Between them, these reach the code that the other workloads use. */
  private static final Set<Workload> WARMING =
      EnumSet.of(Workload.WARM, Workload.COLD, Workload.READS, Workload.COUNTER, Workload.LOCKS);

  /** A fault, and its node; without one, the leader. */
  record Strike(Fault fault, OptionalInt node) {}

  static Agenda of(Contender system, Options options) {
    Sizes sizes = system == Contender.CLASSIC ? shrunk(options.sizes()) : options.sizes();
    List<Plan> warmUp = new ArrayList<>();
    List<Plan> plans = new ArrayList<>();
    for (Workload workload : EnumSet.copyOf(options.workloads())) {
      List<Plan> own =
          Plan.of(workload, sizes, system.isPeer()).stream()
              .filter(plan -> system != Contender.CLASSIC || suitsClassic(plan))
              .filter(plan -> workload != Workload.LOCKS || system.hasLock())
              .toList();
      if (!own.isEmpty() && (warmUp.isEmpty() || WARMING.contains(workload))) {
        warmUp.add(workload == Workload.LOCKS ? contended() : own.get(0));
      }
      plans.addAll(own);
    }
    boolean scale = options.workloads().contains(Workload.SCALE) && system == Contender.QUORATE;
    if (scale) {
      Stream.of(Workload.WARM, Workload.READS)
          .filter(workload -> !options.workloads().contains(workload))
          .forEach(workload -> warmUp.addAll(Plan.of(workload, sizes, false)));
    }
    boolean faults = options.workloads().contains(Workload.FAULTS) && system != Contender.CLASSIC;
    List<Strike> strikes = faults ? strikes(options.everyNode()) : List.of();
    if (faults && warmUp.isEmpty()) {
      warmUp.addAll(Plan.of(Workload.WARM, sizes, false));
    }
    if (options.timing().warmUp().isZero()) {
      warmUp.clear();
    }
    boolean capacity =
        options.workloads().contains(Workload.CAPACITY) && system == Contender.QUORATE;
    return new Agenda(system, sizes, warmUp, plans, strikes, scale, capacity);
  }

  /** For the progress bar. */
  int steps() {
    return (warmUp.isEmpty() ? 0 : 1)
        + plans.size()
        + strikes.size()
        + (scale ? 1 : 0)
        + (capacity ? 1 : 0);
  }

  /** A lone contender would never reach the code that waits. */
  private static Plan contended() {
    return new Plan(Scenario.LOCKS, WARMING_CONTENDERS, WARMING_CONTENDERS, 0);
  }

  private static List<Strike> strikes(boolean everyNode) {
    List<Strike> strikes = new ArrayList<>();
    for (Fault fault : Fault.values()) {
      for (int node = 0; node < (everyNode ? Nodes.COUNT : 1); node++) {
        strikes.add(new Strike(fault, everyNode ? OptionalInt.of(node) : OptionalInt.empty()));
      }
    }
    return strikes;
  }

  /** It does not combine calls, so on one object each call in flight is one more rival. */
  private static boolean suitsClassic(Plan plan) {
    return !plan.scenario().isOnOneObject() || plan.lanes() <= CLASSIC_RIVALS;
  }

  private static Sizes shrunk(Sizes sizes) {
    int keys = Math.min(sizes.keys(), CLASSIC_KEYS);
    return new Sizes(
        keys,
        Math.min(sizes.inFlight(), keys),
        sizes.clients(),
        sizes.contenders(),
        Math.min(sizes.rate(), CLASSIC_RATE));
  }
}
