package io.quorate.primitives.explorer;

import io.quorate.primitives.explorer.Violation.Kind;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Checks the properties in each configuration of a search, and keeps the search's counts. */
final class PropertyChecker<R> {
  private final Consumer<Run<R>> always;
  private final Consumer<Run<R>> atEnd;
  private final int soloLimit;
  private final boolean mayGetStuck;

  private final Set<List<R>> outcomes = new LinkedHashSet<>();
  private long configurations;
  private int registers;
  private int mostSteps;
  private int mostSoloSteps;

  PropertyChecker(
      Consumer<Run<R>> always, Consumer<Run<R>> atEnd, int soloLimit, boolean mayGetStuck) {
    this.always = always;
    this.atEnd = atEnd;
    this.soloLimit = soloLimit;
    this.mayGetStuck = mayGetStuck;
  }

  void check(TransitionSystem<R> system, Configuration now, Supplier<Schedule> schedule) {
    configurations++;
    boolean ended = true;
    for (LocalState local : now.locals) {
      if (local.next instanceof Step.Threw threw) {
        throw ViolationReport.violation(
            system, Kind.SAFETY, "a process threw", schedule, threw.cause());
      }
      ended &= !system.runnable(local);
    }
    Run<R> run = new Run<>(system, now);
    try {
      always.accept(run);
      if (ended) {
        atEnd.accept(run);
      }
    } catch (AssertionError e) {
      throw ViolationReport.violation(system, Kind.SAFETY, "a check failed", schedule, e);
    }
    if (ended && run.allFinished()) {
      outcomes.add(run.results());
    }
    for (int process = 0; soloLimit > 0 && process < system.processes; process++) {
      checkSolo(system, new SoloRun(system, now, process), process, schedule);
    }
  }

  void stuck(TransitionSystem<R> system, String reason, Supplier<Schedule> schedule) {
    if (!mayGetStuck) {
      throw ViolationReport.violation(system, Kind.STUCK, reason, schedule, null);
    }
  }

  /** Adds the counts of a system whose search has ended. */
  void count(TransitionSystem<R> system) {
    registers = Math.max(registers, system.accessed.cardinality());
    mostSteps = Math.max(mostSteps, system.mostSteps);
  }

  Report<R> report() {
    return new Report<>(configurations, outcomes, registers, mostSteps, mostSoloSteps);
  }

  private void checkSolo(
      TransitionSystem<R> system, SoloRun solo, int process, Supplier<Schedule> schedule) {
    Step last = solo.run(soloLimit);
    if (!(last instanceof Step.Finished || last instanceof Step.Crashed)) {
      String reason = "p%d alone does not finish in %d steps".formatted(process, soloLimit);
      Throwable cause = last instanceof Step.Threw threw ? threw.cause() : null;
      throw ViolationReport.violation(system, Kind.SOLO, reason, schedule, cause);
    }
    mostSoloSteps = Math.max(mostSoloSteps, solo.steps());
  }
}
