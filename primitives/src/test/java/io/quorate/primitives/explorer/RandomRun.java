package io.quorate.primitives.explorer;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * One run on a random schedule. Uniform choice would hardly ever leave a process asleep while the
 * others do a lot, and that is where most bugs are. So processes run in bursts, and some sleep.
 */
final class RandomRun<R> {
  private static final int MOST_STEPS = 50_000;
  private static final int IDLE_STEPS = 256;
  private static final int[] BURST_DOUBLINGS = {2, 4, 5, 6, 8};
  private static final int[] STEPS_PER_CRASH = {2, 10, 50, 400, MOST_STEPS};

  private final Machine<R> machine;
  private final Judge<R> judge;
  private final SplittableRandom random;
  private final int burstDoublings;
  private final int stepsPerCrash;
  private final int[] sleepsUntil;
  private final List<Move> taken = new ArrayList<>();
  private int running;
  private int burstLeft;

  RandomRun(Machine<R> machine, Judge<R> judge, SplittableRandom random) {
    this.machine = machine;
    this.judge = judge;
    this.random = random;
    burstDoublings = BURST_DOUBLINGS[random.nextInt(BURST_DOUBLINGS.length)];
    stepsPerCrash = STEPS_PER_CRASH[random.nextInt(STEPS_PER_CRASH.length)];
    sleepsUntil = new int[machine.processes];
    running = random.nextInt(machine.processes);
  }

  void run() {
    Configuration now = machine.initial;
    judge.check(machine, now, this::schedule);
    for (List<Move> moves = machine.moves(now); !moves.isEmpty(); moves = machine.moves(now)) {
      if (taken.size() % IDLE_STEPS == IDLE_STEPS - 1 && allWaitForever(now)) {
        if (List.of(now.locals).stream().noneMatch(machine::cutOff)) {
          judge.stuck(machine, "every live process waits for another", this::schedule);
        }
        break;
      }
      if (taken.size() == MOST_STEPS) {
        judge.stuck(machine, "no end after " + MOST_STEPS + " steps", this::schedule);
        break;
      }
      Move move = pick(moves);
      taken.add(move);
      now = machine.after(now, move);
      judge.check(machine, now, this::schedule);
    }
    judge.count(machine);
  }

  private boolean allWaitForever(Configuration now) {
    for (int process = 0; process < machine.processes; process++) {
      if (machine.runnable(now.locals[process])
          && !new Solo(machine, now, process).waitsForever(MOST_STEPS)) {
        return false;
      }
    }
    return true;
  }

  private Move pick(List<Move> moves) {
    if (random.nextInt(stepsPerCrash) == 0 && moves.stream().anyMatch(Move::isCrash)) {
      return any(moves.stream().filter(Move::isCrash).toList());
    }
    if (burstLeft-- == 0 || stepsOf(running, moves).isEmpty()) {
      burstLeft = random.nextInt(2 << random.nextInt(burstDoublings));
      if (random.nextInt(6) == 0) {
        sleepsUntil[running] = taken.size() + random.nextInt(8 << random.nextInt(7));
      }
      List<Move> awake =
          moves.stream().filter(move -> sleepsUntil[move.process()] <= taken.size()).toList();
      running = any(awake.isEmpty() ? moves : awake).process();
    }
    return any(stepsOf(running, moves));
  }

  private static List<Move> stepsOf(int process, List<Move> moves) {
    List<Move> steps = new ArrayList<>(moves);
    steps.removeIf(move -> move.process() != process || move.isCrash());
    return steps;
  }

  private Move any(List<Move> moves) {
    return moves.get(random.nextInt(moves.size()));
  }

  private Schedule schedule() {
    return new Schedule(taken);
  }
}
