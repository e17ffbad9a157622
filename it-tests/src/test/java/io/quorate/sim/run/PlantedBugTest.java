package io.quorate.sim.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.quorate.sim.world.World;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Shows that the simulations' checks can fail. Each bug must trip the very check that guards
 * against it: a run that goes wrong in another way, such as a timeout, does not count.
 */
class PlantedBugTest {
  private static final int MAX_MIXED_SEEDS = 5000;

  /** As many as the simulations of one workload run by default, so those would catch the bug. */
  private static final int MAX_SINGLE_WORKLOAD_SEEDS = 200;

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {
        "NONE",
        "LEASES_EXPIRE_EARLY",
        "SESSION_READ_AS_ENDED",
        "SEGMENT_ITEMS_SWAPPED",
        "HOLD_ENDS_AT_ONCE",
        "WATCH_HINTS_STOP"
      })
  void protocolBugMakesAHistoryNonLinearizable(PlantedBug bug) {
    assertCaught(
        bug,
        MAX_MIXED_SEEDS,
        seed -> new Simulation(seed, bug),
        failure -> failure instanceof Simulation.Violation);
  }

  @Test
  void leaseThatExpiresEarlyGivesALockTwoHolders() {
    assertCaught(PlantedBug.LEASES_EXPIRE_EARLY, LeaseWorkload::new, "holds beside");
  }

  @Test
  void leaseThatExpiresEarlyEndsAQueueClaimTooSoon() {
    assertCaught(PlantedBug.LEASES_EXPIRE_EARLY, QueueWorkload::new, "calls after");
  }

  @Test
  void sessionThatIsTakenForEndedLosesItsKeys() {
    assertCaught(PlantedBug.SESSION_READ_AS_ENDED, BoundKeyWorkload::new, "went while");
  }

  @Test
  void swappedItemsBreakTheOrderOfAQueue() {
    assertCaught(PlantedBug.SEGMENT_ITEMS_SWAPPED, QueueWorkload::new, "passed over");
  }

  @Test
  void holdThatEndsAtOnceGivesASnapshotOfNoInstant() {
    assertCaught(PlantedBug.HOLD_ENDS_AT_ONCE, BackupWorkload::new, "is not one instant");
  }

  @Test
  void watchWithoutHintsEndsOnAStaleState() {
    assertCaught(PlantedBug.WATCH_HINTS_STOP, WatchWorkload::new, "and the true state is");
  }

  private static void assertCaught(
      PlantedBug bug, Function<World, Workload> newWorkload, String messageOfTheCheck) {
    assertCaught(
        bug,
        MAX_SINGLE_WORKLOAD_SEEDS,
        seed -> new Simulation(seed, bug, newWorkload),
        failure ->
            failure instanceof AssertionError && failure.toString().contains(messageOfTheCheck));
  }

  private static void assertCaught(
      PlantedBug bug,
      int maxSeeds,
      LongFunction<Simulation> newSimulation,
      Predicate<Throwable> isExpectedFailure) {
    OptionalLong caughtAt =
        LongStream.range(0, maxSeeds)
            .filter(seed -> isExpectedFailure.test(catchThrowable(newSimulation.apply(seed)::run)))
            .findFirst();
    assertThat(caughtAt).as("the first seed that catches %s", bug).isPresent();
    System.out.println(bug + " was caught at seed " + caughtAt.getAsLong());
  }
}
