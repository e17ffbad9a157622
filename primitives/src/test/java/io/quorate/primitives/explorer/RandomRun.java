package io.quorate.primitives.explorer;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * One run on a random schedule. Uniform choice would hardly ever leave a process asleep while the
 * others do a lot, and that is where most bugs are. So processes run in bursts, and some sleep.
 */
final class RandomRun<R> {
  private static final int MAX_STEPS = 50_000;
  private static final int IDLE_STEPS = 256;
  private static final int[] BURST_DOUBLINGS = {2, 4, 5, 6, 8};
  private static final int[] STEPS_PER_CRASH = {2, 10, 50, 400, MAX_STEPS};

  private final TransitionSystem<R> system;
  private final PropertyChecker<R> checker;
  private final SplittableRandom random;
  private final int burstDoublings;
  private final int stepsPerCrash;
  private final int[] sleepsUntil;
  private final List<Move> taken = new ArrayList<>();
  private int running;
  private int burstLeft;

  RandomRun(TransitionSystem<R> system, PropertyChecker<R> checker, SplittableRandom random) {
    this.system = system;
    this.checker = checker;
    this.random = random;
    burstDoublings = BURST_DOUBLINGS[random.nextInt(BURST_DOUBLINGS.length)];
    stepsPerCrash = STEPS_PER_CRASH[random.nextInt(STEPS_PER_CRASH.length)];
    sleepsUntil = new int[system.processes];
    running = random.nextInt(system.processes);
  }

  void run() {
    Configuration now = system.initial;
    checker.check(system, now, this::schedule);
    for (List<Move> moves = system.moves(now); !moves.isEmpty(); moves = system.moves(now)) {
      if (taken.size() % IDLE_STEPS == IDLE_STEPS - 1 && allWaitForever(now)) {
        if (List.of(now.locals).stream().noneMatch(system::cutOff)) {
          checker.stuck(system, "every live process waits for another", this::schedule);
        }
        break;
      }
      if (taken.size() == MAX_STEPS) {
        checker.stuck(system, "no end after " + MAX_STEPS + " steps", this::schedule);
        break;
      }
      Move move = pick(moves);
      taken.add(move);
      now = system.after(now, move);
      checker.check(system, now, this::schedule);
    }
    checker.count(system);
  }

  private boolean allWaitForever(Configuration now) {
    for (int process = 0; process < system.processes; process++) {
      if (system.runnable(now.locals[process])
          && !new SoloRun(system, now, process).waitsForever(MAX_STEPS)) {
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
