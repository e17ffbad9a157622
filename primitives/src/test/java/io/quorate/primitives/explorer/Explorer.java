package io.quorate.primitives.explorer;

import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * Runs a program on several processes under many schedules, and throws a {@link Violation} for the
 * first that breaks a property. A process that throws is one, and so is a run that gets stuck.
 *
 * <pre>{@code
 * Explorer.of(3, self -> new Splitter(self).split(self.newIdentity()))
 *     .crashes(Crashes.anywhere(2))
 *     .always(run -> assertThat(frequency(run.results(), STOP)).isLessThan(2))
 *     .soloWithin(4)
 *     .exhaustive();
 * }</pre>
 *
 * <p>An exhaustive search needs a finite graph. Waiting in {@code poll} or {@code await} is a cycle
 * in it; any other loop that could go on for ever has to back off, under a {@link #backOffLimit}.
 */
public final class Explorer<R> {
  private final int processes;
  private final Program<R> program;
  private Crashes crashes = Crashes.NONE;
  private int backOffLimit = TransitionSystem.UNLIMITED;
  private int preemptionLimit = TransitionSystem.UNLIMITED;
  private Consumer<Run<R>> always = run -> {};
  private Consumer<Run<R>> atEnd = run -> {};
  private int soloLimit;
  private boolean mayGetStuck;

  private Explorer(int processes, Program<R> program) {
    if (processes < 1 || processes > Long.SIZE) {
      throw new IllegalArgumentException("the explorer runs 1 to 64 processes, not " + processes);
    }
    this.processes = processes;
    this.program = program;
  }

  public static <R> Explorer<R> of(int processes, Program<R> program) {
    return new Explorer<>(processes, program);
  }

  /**
   * Lets processes crash. This matters for {@link #atEnd} and for stuck runs. To {@link #always} a
   * crashed process looks like a slow one.
   */
  public Explorer<R> crashes(Crashes allowed) {
    crashes = allowed;
    return this;
  }

  /** Stops scheduling a process once it has backed off more often than this, outside polls. */
  public Explorer<R> backOffLimit(int limit) {
    backOffLimit = limit;
    return this;
  }

  /**
   * Keeps to the schedules that interrupt a process at most this often, which lets an exhaustive
   * search cover longer programs. Such schedules are not fair, so it may miss stuck runs.
   */
  public Explorer<R> preemptionLimit(int limit) {
    preemptionLimit = limit;
    return this;
  }

  /** Adds a check of every configuration. It fails by throwing an {@link AssertionError}. */
  public Explorer<R> always(Consumer<Run<R>> check) {
    always = always.andThen(check);
    return this;
  }

  /** Adds a check for when every process has finished, crashed or passed the back-off limit. */
  public Explorer<R> atEnd(Consumer<Run<R>> check) {
    atEnd = atEnd.andThen(check);
    return this;
  }

  /**
   * Checks obstruction-freedom: from every configuration, each live process that runs alone
   * finishes within so many steps. The back-off limit does not hold it back.
   */
  public Explorer<R> soloWithin(int steps) {
    if (steps < 1) {
      throw new IllegalArgumentException("a solo run needs at least one step, not " + steps);
    }
    soloLimit = steps;
    return this;
  }

  /** Accepts stuck runs, so as to check safety alone. */
  public Explorer<R> mayGetStuck() {
    mayGetStuck = true;
    return this;
  }

  /** Tries every schedule. A run is stuck if some fair schedule keeps it from ending. */
  public Report<R> exhaustive() {
    PropertyChecker<R> checker = checker();
    new StateGraph<>(system(), checker);
    return checker.report();
  }

  /** Tries random schedules. The same seed gives the same ones. */
  public Report<R> seeded(long seed, int runs) {
    PropertyChecker<R> checker = checker();
    SplittableRandom random = new SplittableRandom(seed);
    for (int run = 0; run < runs; run++) {
      new RandomRun<>(system(), checker, random.split()).run();
    }
    return checker.report();
  }

  /** Follows one schedule, as a violation prints it, and checks each configuration on the way. */
  public Run<R> replay(String schedule) {
    TransitionSystem<R> system = system();
    PropertyChecker<R> checker = checker();
    List<Move> moves = Schedule.parse(schedule).moves();
    Configuration now = system.initial;
    for (int taken = 0; ; taken++) {
      List<Move> prefix = moves.subList(0, taken);
      checker.check(system, now, () -> new Schedule(prefix));
      if (taken == moves.size()) {
        return new Run<>(system, now);
      }
      if (!system.moves(now).contains(moves.get(taken))) {
        throw new IllegalArgumentException(
            "move " + (taken + 1) + " of the schedule, " + moves.get(taken) + ", is not possible");
      }
      now = system.after(now, moves.get(taken));
    }
  }

  /** Searches exhaustively, and labels every configuration with the results still possible. */
  public Valency<R> valency() {
    return new Valency<>(new StateGraph<>(system(), checker()));
  }

  /**
   * Looks for a schedule of at least {@code depth} moves after which the decision is still open.
   */
  public Optional<Schedule> bivalentSchedule(int depth) {
    return new BivalentSearch(system()).find(depth);
  }

  private TransitionSystem<R> system() {
    return new TransitionSystem<>(processes, program, crashes, backOffLimit, preemptionLimit);
  }

  private PropertyChecker<R> checker() {
    return new PropertyChecker<>(always, atEnd, soloLimit, mayGetStuck);
  }
}
