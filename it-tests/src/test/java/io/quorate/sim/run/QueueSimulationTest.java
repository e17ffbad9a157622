package io.quorate.sim.run;

import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Queues under all faults. {@code -Dseeds=N} and {@code -DfirstSeed=N} choose the runs. */
class QueueSimulationTest {
  private static final long FIRST = Long.getLong("firstSeed", 0);
  private static final long SEEDS = Long.getLong("seeds", 200);

  @Test
  @Timeout(value = 7, unit = TimeUnit.DAYS) // The number of seeds bounds it.
  void noItemIsLostDoubledOrReordered() {
    LongStream.range(FIRST, FIRST + SEEDS).parallel().forEach(QueueSimulationTest::run);
  }

  private static void run(long seed) {
    Simulation simulation = new Simulation(seed, PlantedBug.NONE, QueueWorkload::new);
    try {
      simulation.run();
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(
          "replay with -DfirstSeed=" + seed + " -Dseeds=1 (" + simulation + "): " + e, e);
    }
  }
}
