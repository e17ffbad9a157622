package io.quorate.sim.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Verdict;
import io.quorate.client.Quorate;
import io.quorate.client.QuorateException;
import io.quorate.client.Routing;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimConditions;
import io.quorate.sim.world.Timeline;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One run of the simulator, in which every choice is drawn from one seed. It has three phases:
 *
 * <ol>
 *   <li>Clients make random calls while faults are injected.
 *   <li>One majority is healed, and every running client must complete more calls.
 *   <li>The histories are checked. Some runs then heal everything, and wait for the nodes to
 *       converge.
 * </ol>
 */
final class Simulation {
  private static final int CALLS = 120;
  private static final int CLASSIC_CALLS = 24;
  private static final long MAX_CLIENT_DISTANCE_NANOS = 100_000_000;
  private static final long MAX_NODE_DISTANCE_NANOS = 20_000_000;
  private static final Duration MAX_FAULT_PHASE = Duration.ofSeconds(8);

  /** Long enough for silent streams to be given up, and for all calls of the fault phase to end. */
  private static final Duration FINISH_TIMEOUT = Duration.ofSeconds(60);

  /** A history that is not linearizable, as opposed to a run that went wrong in another way. */
  static final class Violation extends AssertionError {
    Violation(String message) {
      super(message);
    }
  }

  private final World world;
  private final Timeline timeline;
  private final Set<Fault> faults = EnumSet.noneOf(Fault.class);
  private final List<Workload> workloads = new ArrayList<>();
  private final FaultInjector faultInjector;
  private final ClientPool clientPool;

  Simulation(long seed, PlantedBug bug) {
    this(seed, bug, null);
  }

  /** A run of one given workload, or of a mix if that is null. */
  Simulation(long seed, PlantedBug bug, Function<World, Workload> only) {
    world = new World(List.of(1, 3, 3, 5).get(Math.floorMod(seed, 4)), seed);
    timeline = world.timeline();
    if (timeline.chance(0.04)) {
      faults.add(Fault.MEMBER_CHANGE);
    } else if (!timeline.chance(0.1)) {
      Stream.of(Fault.values()).filter(fault -> timeline.chance(0.4)).forEach(faults::add);
    }
    chooseConditions(world.conditions());
    // Blocking code costs a thread switch for each step, so it gets fewer runs and fewer calls.
    boolean classic = only == null && timeline.chance(0.025);
    Consumer<SimClient> place = chooseRouting(classic);
    if (only == null) {
      chooseWorkloads(classic);
    } else {
      workloads.add(only.apply(world));
    }

    bug.plantIn(world);
    faultInjector = new FaultInjector(world, faults, bug);
    clientPool =
        new ClientPool(
            world,
            workloads,
            classic ? CLASSIC_CALLS : CALLS,
            faults.contains(Fault.SHORT_DEADLINES),
            place);
  }

  void run() {
    try {
      world.form();
      faultInjector.prepare();
      clientPool.start();
      faultInjector.start();
      timeline.runUntil(clientPool::hasMadeAllCalls, MAX_FAULT_PHASE);
      clientPool.stop();
      faultInjector.healOneMajority();
      Optional<String> stuck = finish();
      checkHistories();
      assertThat(stuck).as("what kept a client from finishing").isEmpty();
      workloads.forEach(Workload::check);
      assertThat(clientPool.failures()).allMatch(failure -> failure instanceof QuorateException);
      if (isFaultFree()) {
        assertThat(clientPool.failures()).as("errors in a run without faults").isEmpty();
      }
      // A wrong clock leaves tombstones that are rightly kept for hours, so those runs skip this.
      if (!faults.contains(Fault.CLOCK_JUMP) && timeline.chance(0.25)) {
        recover();
      }
      world.network().stampChecker().check();
    } finally {
      world.clients().forEach(client -> client.process().kill());
    }
  }

  List<Workload> workloads() {
    return workloads;
  }

  Set<Fault> injectedFaults() {
    return faultInjector.injected();
  }

  @Override
  public String toString() {
    return world.nodes().size() + " nodes, faults " + faults;
  }

  /** A change of members does not count as a fault, because it must not fail any call. */
  private boolean isFaultFree() {
    return faults.stream().allMatch(fault -> fault == Fault.MEMBER_CHANGE);
  }

  /** With everything healed, the nodes must converge and lose nothing on the way. */
  private void recover() {
    world.clients().forEach(client -> client.process().kill());
    faultInjector.healAll();
    assertThat(Convergence.await(world)).as("what the nodes did not put right").isEmpty();
    SimClient last = world.newClient();
    workloads.forEach(
        workload -> world.get(workload.readAll(last, last.quorate().withTimeout(FINISH_TIMEOUT))));
    checkHistories();
  }

  private void chooseConditions(SimConditions conditions) {
    if (faults.contains(Fault.EARLY_PURGES)) {
      conditions.tombstoneGrace = Duration.ofNanos(timeline.logUniform(2_000_000, 200_000_000));
    }
    conditions.minLatencyNanos = timeline.logUniform(20_000, 500_000);
    conditions.maxLatencyNanos = conditions.minLatencyNanos * timeline.oneOf(List.of(1, 2, 10));
    conditions.minSyncNanos = timeline.logUniform(50_000, 2_000_000);
    conditions.maxSyncNanos =
        conditions.minSyncNanos * timeline.oneOf(List.of(1, 3, isFaultFree() ? 3 : 30));
    conditions.congestionShare = timeline.oneOf(List.of(0.0, 0.2));
    conditions.slowScans = timeline.oneOf(List.of(0.0, 0.0, 0.3));
    conditions.cacheEntries = timeline.oneOf(List.of(0, 1, 3, 1000, 1000));
  }

  /**
   * Chooses who uses a helper, and returns what gives each new client its distance. Only a helper
   * makes unequal distances fair, so runs in which some do without it have none.
   */
  private Consumer<SimClient> chooseRouting(boolean classic) {
    SimConditions conditions = world.conditions();
    List<Routing> routings =
        timeline.oneOf(
            List.of(
                List.of(Routing.DIRECT),
                List.of(Routing.values()),
                List.of(Routing.HELPER),
                List.of(Routing.AUTO),
                List.of(Routing.AUTO, Routing.HELPER)));
    conditions.routing = timeline.oneOf(routings);
    conditions.nodeRouting = timeline.oneOf(routings);
    boolean distant = !classic && !routings.contains(Routing.DIRECT) && timeline.chance(0.4);
    conditions.maxDistanceNanos = distant ? MAX_CLIENT_DISTANCE_NANOS + MAX_NODE_DISTANCE_NANOS : 0;
    if (distant && timeline.chance(0.5)) {
      world
          .network()
          .setDistanceBetweenNodes(
              Duration.ofNanos(timeline.logUniform(1_000_000, MAX_NODE_DISTANCE_NANOS)));
    }
    return client -> {
      conditions.routing = timeline.oneOf(routings);
      if (distant) {
        world
            .network()
            .setDistance(
                client, Duration.ofNanos(timeline.logUniform(100_000, MAX_CLIENT_DISTANCE_NANOS)));
      }
    };
  }

  private void chooseWorkloads(boolean classic) {
    List<Function<Timeline, Workload>> kinds =
        new ArrayList<>(
            List.of(
                KeyValueWorkload::new,
                RegisterWorkload::new,
                SumWorkload::counters,
                SumWorkload::pipelinedObjects));
    if (classic) {
      workloads.add(SumWorkload.classicObjects(timeline));
      return;
    }
    do {
      workloads.add(kinds.remove(timeline.random().nextInt(kinds.size())).apply(timeline));
    } while (!kinds.isEmpty() && timeline.chance(0.3));
    if (timeline.chance(0.15)) {
      workloads.add(new TransactionWorkload(world));
    }
    if (timeline.chance(0.02)) {
      workloads.add(new BackupWorkload(world));
    }
    // These take longer, and also have simulations of their own, so few mixed runs include one.
    if (timeline.chance(0.1)) {
      List<Function<World, Workload>> longWorkloads =
          List.of(
              WatchWorkload::new,
              FenceAndExpiryWorkload::new,
              LeaseWorkload::new,
              BoundKeyWorkload::new,
              QueueWorkload::new);
      workloads.add(timeline.oneOf(longWorkloads).apply(world));
    }
  }

  /**
   * Every running client, and a new one, must complete calls of each workload. Returns the first
   * failure, if any.
   */
  private Optional<String> finish() {
    List<SimClient> clients = new ArrayList<>(clientPool.active());
    clients.add(world.newClient());
    List<CompletableFuture<?>> calls = new ArrayList<>();
    for (SimClient client : clients) {
      Quorate quorate = client.quorate().withTimeout(FINISH_TIMEOUT);
      for (Workload workload : workloads) {
        calls.add(
            finishOne(workload, client, quorate, 3)
                .thenCompose(done -> workload.readAll(client, quorate)));
      }
    }
    CompletableFuture<Void> all =
        CompletableFuture.allOf(calls.toArray(CompletableFuture<?>[]::new));
    world.await(all);
    return all.handle((done, failure) -> Optional.ofNullable(failure).map(Throwable::toString))
        .join();
  }

  /**
   * A wrong clock or an early purge can trim a receipt too soon. That ends one call as unknown, so
   * it is tried again; the next call is not affected.
   */
  private CompletableFuture<Object> finishOne(
      Workload workload, SimClient client, Quorate quorate, int tries) {
    return workload
        .call(client, quorate)
        .<Object>thenApply(result -> result)
        .exceptionallyCompose(
            failure ->
                tries > 1
                        && (faults.contains(Fault.CLOCK_JUMP)
                            || faults.contains(Fault.EARLY_PURGES))
                        && failure.getMessage().contains("trimmed")
                    ? finishOne(workload, client, quorate, tries - 1)
                    : CompletableFuture.failedFuture(failure));
  }

  private void checkHistories() {
    for (Workload workload : workloads) {
      Verdict<?, ?> verdict = workload.callHistory().check();
      if (verdict instanceof Verdict.Violation<?, ?> violation) {
        throw new Violation(
            verdict
                + violation.impasse().related().stream()
                    .map(call -> "\n    " + call)
                    .collect(Collectors.joining()));
      }
      assertThat(verdict.isConsistent()).as("%s", verdict).isTrue();
    }
  }
}
