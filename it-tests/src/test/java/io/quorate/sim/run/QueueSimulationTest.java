package io.quorate.sim.run;

/** Queues under all faults. {@code -DqueueSeeds=N} and {@code -DfirstSeed=N} choose the runs. */
class QueueSimulationTest {
  private static final long FIRST = Long.getLong("firstSeed", 0);
  private static final long SEEDS = Long.getLong("queueSeeds", 300);

  @Test
  @Timeout(value = 7, unit = TimeUnit.DAYS) // The number of seeds bounds it.
  void noItemIsLostDoubledOrReordered() {
    LongStream.range(FIRST, FIRST + SEEDS).parallel().forEach(QueueSimulationTest::run);
  }

  private static void run(long seed) {
    Simulation simulation = new Simulation(seed, Bug.NONE, QueueWorkload::new);
    try {
      simulation.run();
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(
          "replay with -DfirstSeed=" + seed + " -DqueueSeeds=1 (" + simulation + "): " + e, e);
    }
  }
}
