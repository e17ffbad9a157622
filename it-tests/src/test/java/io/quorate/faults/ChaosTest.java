package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Outcome;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Every {@link Fault} against every {@link Workload}, on three processes. One round by default, and
 * with {@code -Dsoak.minutes=N} as many as begin in that time. {@code -Dsoak.seed} repeats the
 * order of the faults, though not their timing.
 */
class ChaosTest {
  private static final Duration SOAK = Duration.ofMinutes(Long.getLong("soak.minutes", 0));
  private static final Duration LINGER = Duration.ofSeconds(SOAK.isZero() ? 0 : 8);

  @Test
  @Timeout(value = 365, unit = TimeUnit.DAYS) // Each wait within has its own bound.
  void historiesAreLinearizableThroughEveryFault() throws IOException {
    long seed = Long.getLong("soak.seed", new Random().nextLong());
    System.out.println("-Dsoak.seed=" + seed);
    Random random = new Random(seed);
    long start = System.nanoTime();
    try (Links links = new Links();
        Rig rig = new Rig("chaos", 3, links::front)) {
      rig.nodes.startAll();
      int round = 0;
      do {
        play("round" + ++round, rig, links, random);
      } while (System.nanoTime() - start < SOAK.toNanos());
    }
  }

  private static void play(String round, Rig rig, Links links, Random random) throws IOException {
    Journal journal = new Journal(round);
    List<Fault> faults = new ArrayList<>(List.of(Fault.values()));
    Collections.shuffle(faults, random);
    System.out.println(round + ": " + faults);
    try (Stage stage = new Stage(rig, links, journal, random, LINGER)) {
      stage.expectProgress(stage.everyone());
      faults.forEach(fault -> strike(fault, stage));
    }
    readEverything(rig, journal);
    journal.assertLinearizable(rig.directory);
    journal.assertStaleReadWouldShow();
    assertThat(journal.outcomes()).containsKeys(Outcome.OK, Outcome.FAILED, Outcome.UNKNOWN);
    System.out.println(round + ": linearizable, " + journal.outcomes());
  }

  private static void strike(Fault fault, Stage stage) {
    List<Integer> nodes = stage.shuffledNodes();
    try {
      fault.strike(stage, nodes.get(0), nodes.get(1), nodes.get(2));
      stage.expectProgress(stage.everyone());
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(fault + " on nodes " + nodes + ": " + e.getMessage(), e);
    }
  }

  private static void readEverything(Rig rig, Journal journal) {
    try (Door door = new SdkDoor(rig.connect())) {
      Actor last = new Actor("last", door, journal);
      for (Workload workload : Workload.values()) {
        journal.keysOf(workload).forEach(key -> workload.read(last, key));
      }
    }
  }
}
