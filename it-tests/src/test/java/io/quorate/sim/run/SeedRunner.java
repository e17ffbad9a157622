package io.quorate.sim.run;

import io.quorate.sim.world.World;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.LongStream;

/**
 * Runs one simulation for each seed of a range, in parallel. {@code -DfirstSeed=N} and {@code
 * -Dseeds=N} choose the range, and a run that fails names the flags that replay it.
 */
final class SeedRunner {
  private final long firstSeed = Long.getLong("firstSeed", 0);
  private final long count;

  SeedRunner(long defaultCount) {
    this.count = Long.getLong("seeds", defaultCount);
  }

  long count() {
    return count;
  }

  /**
   * Runs a mix of workloads for every seed. The consumer gets each finished run, on any thread.
   * Nothing else keeps a run, so the number of seeds is not limited by memory.
   */
  void forEachMixedRun(Consumer<Simulation> onFinished) {
    seeds().forEach(seed -> onFinished.accept(runMixed(seed)));
  }

  /** Like {@link #forEachMixedRun}, but with one workload alone, which the consumer gets. */
  <W extends Workload> void forEachRunOf(Function<World, W> newWorkload, Consumer<W> onFinished) {
    seeds().forEach(seed -> onFinished.accept(runAlone(seed, newWorkload)));
  }

  static Simulation runMixed(long seed) {
    return run(seed, new Simulation(seed, PlantedBug.NONE));
  }

  static <W extends Workload> W runAlone(long seed, Function<World, W> newWorkload) {
    AtomicReference<W> created = new AtomicReference<>();
    Function<World, Workload> remembering =
        world -> {
          created.set(newWorkload.apply(world));
          return created.get();
        };
    run(seed, new Simulation(seed, PlantedBug.NONE, remembering));
    return created.get();
  }

  private LongStream seeds() {
    return LongStream.range(firstSeed, firstSeed + count).parallel();
  }

  private static Simulation run(long seed, Simulation simulation) {
    try {
      simulation.run();
      return simulation;
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(
          "replay with -DfirstSeed=" + seed + " -Dseeds=1 (" + simulation + "): " + e, e);
    }
  }
}
