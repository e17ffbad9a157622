package io.quorate.primitives.explorer;

import io.quorate.primitives.explorer.Violation.Kind;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Holds each configuration of a search to the properties, and keeps the search's counts. */
final class Judge<R> {
  private final Consumer<Run<R>> always;
  private final Consumer<Run<R>> atEnd;
  private final int soloLimit;
  private final boolean mayGetStuck;

  private final Set<List<R>> outcomes = new LinkedHashSet<>();
  private long configurations;
  private int registers;
  private int mostSteps;
  private int mostSoloSteps;

  Judge(Consumer<Run<R>> always, Consumer<Run<R>> atEnd, int soloLimit, boolean mayGetStuck) {
    this.always = always;
    this.atEnd = atEnd;
    this.soloLimit = soloLimit;
    this.mayGetStuck = mayGetStuck;
  }

  void check(Machine<R> machine, Configuration now, Supplier<Schedule> schedule) {
    configurations++;
    boolean ended = true;
    for (LocalState local : now.locals) {
      if (local.next instanceof Step.Threw threw) {
        throw Story.violation(machine, Kind.SAFETY, "a process threw", schedule, threw.cause());
      }
      ended &= !machine.runnable(local);
    }
    Run<R> run = new Run<>(machine, now);
    try {
      always.accept(run);
      if (ended) {
        atEnd.accept(run);
      }
    } catch (AssertionError e) {
      throw Story.violation(machine, Kind.SAFETY, "a check failed", schedule, e);
    }
    if (ended && run.allFinished()) {
      outcomes.add(run.results());
    }
    for (int process = 0; soloLimit > 0 && process < machine.processes; process++) {
      checkSolo(machine, new Solo(machine, now, process), process, schedule);
    }
  }

  void stuck(Machine<R> machine, String reason, Supplier<Schedule> schedule) {
    if (!mayGetStuck) {
      throw Story.violation(machine, Kind.STUCK, reason, schedule, null);
    }
  }

  /** Takes in the counts of a machine that is done with. */
  void count(Machine<R> machine) {
    registers = Math.max(registers, machine.accessed.cardinality());
    mostSteps = Math.max(mostSteps, machine.mostSteps);
  }

  Report<R> report() {
    return new Report<>(configurations, outcomes, registers, mostSteps, mostSoloSteps);
  }

  private void checkSolo(Machine<R> machine, Solo solo, int process, Supplier<Schedule> schedule) {
    Step last = solo.run(soloLimit);
    if (!(last instanceof Step.Finished || last instanceof Step.Crashed)) {
      String reason = "p%d alone does not finish in %d steps".formatted(process, soloLimit);
      Throwable cause = last instanceof Step.Threw threw ? threw.cause() : null;
      throw Story.violation(machine, Kind.SOLO, reason, schedule, cause);
    }
    mostSoloSteps = Math.max(mostSoloSteps, solo.steps());
  }
}
