package io.quorate.primitives.explorer;

import io.quorate.primitives.explorer.Configuration.Turn;
import io.quorate.primitives.explorer.LocalState.OwnCall;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The rules of the system: which moves a configuration allows, and where each leads. */
final class TransitionSystem<R> {
  static final int UNLIMITED = Integer.MAX_VALUE;

  private record Stop(Step reason, List<OwnCall> calls) {}

  final int processes;
  final MemoryEncoding encoding = new MemoryEncoding();
  final Interner<List<List<Integer>>> callStarts = new Interner<>();
  final BitSet accessed = new BitSet();
  final Configuration initial;
  int mostSteps;

  private final Program<R> program;
  private final Crashes crashes;
  private final int backOffLimit;
  private final int preemptionLimit;
  private final Map<Stop, LocalState> stops = new HashMap<>();

  TransitionSystem(
      int processes, Program<R> program, Crashes crashes, int backOffLimit, int preemptionLimit) {
    this.processes = processes;
    this.program = program;
    this.crashes = crashes;
    this.backOffLimit = backOffLimit;
    this.preemptionLimit = preemptionLimit;
    callStarts.number(List.of());
    LocalState[] locals = new LocalState[processes];
    for (int process = 0; process < processes; process++) {
      locals[process] = follow(process, new AnswerHistory(null, null, 0), MemoryEncoding.UNWRITTEN);
    }
    initial =
        new Configuration(MemoryEncoding.UNWRITTEN, locals, new int[processes], 0, 0, Turn.FIRST);
  }

  /** Whether the process is live, but has backed off too often to be followed further. */
  boolean cutOff(LocalState local) {
    return local.live() && local.backOffs > backOffLimit;
  }

  boolean runnable(LocalState local) {
    return local.live() && !cutOff(local);
  }

  /** Returns the possible moves. There are none at the end of a run. */
  List<Move> moves(Configuration from) {
    List<Move> moves = new ArrayList<>();
    boolean mayCrash = mayCrash(from);
    for (int process = 0; process < processes; process++) {
      if (runnable(from.locals[process]) && preemptions(from, process) <= preemptionLimit) {
        int choices = from.locals[process].next instanceof Step.Choose c ? c.bound() : 1;
        for (int choice = 0; choice < choices; choice++) {
          moves.add(new Move(process, choice));
        }
        if (mayCrash) {
          moves.add(Move.crash(process));
        }
      }
    }
    return moves;
  }

  Configuration after(Configuration from, Move move) {
    return move.isCrash() ? crash(from, move.process()) : step(from, move);
  }

  /** Returns the state of a process that takes no more steps. How it got there is forgotten. */
  LocalState stopped(Step reason, List<OwnCall> calls) {
    return stops.computeIfAbsent(
        new Stop(reason, calls), absent -> new LocalState(null, reason, calls, 0));
  }

  /**
   * Returns a process's state after these answers. The memory is only a guess at what the process
   * reads next.
   */
  LocalState follow(int process, AnswerHistory history, int[] memory) {
    if (history.state == null) {
      new Execution(this, process, history, memory).run(program);
    }
    return history.state;
  }

  private Configuration step(Configuration from, Move move) {
    int process = move.process();
    LocalState local = from.locals[process];
    int answer = move.choice();
    int[] memory = from.memory;
    if (local.next instanceof Step.Access access) {
      accessed.set(access.cell().index());
      answer = access.answer(memory);
      memory = access.apply(memory);
    }
    AnswerHistory history = local.history.then(answer);
    mostSteps = Math.max(mostSteps, history.steps);
    LocalState[] locals = from.locals.clone();
    locals[process] = follow(process, history, memory);
    long started = from.started | 1L << process;
    Turn turn =
        preemptionLimit == UNLIMITED ? Turn.FIRST : new Turn(process, preemptions(from, process));
    return new Configuration(
        memory, locals, withCallBegun(from, process), started, from.constrainedCrashes, turn);
  }

  /** Returns how many preemptions the run has had once this process takes a step. */
  private int preemptions(Configuration from, int process) {
    int last = from.turn.process();
    boolean preempts = last != Turn.NOBODY && last != process && runnable(from.locals[last]);
    return from.turn.preemptions() + (preempts ? 1 : 0);
  }

  private int[] withCallBegun(Configuration from, int process) {
    List<List<Integer>> begun = callStarts.value(from.callStarts[process]);
    if (begun.size() == from.locals[process].calls.size()) {
      return from.callStarts;
    }
    List<List<Integer>> longer = new ArrayList<>(begun);
    longer.add(Stream.of(from.locals).map(LocalState::returnedCalls).toList());
    int[] starts = from.callStarts.clone();
    starts[process] = callStarts.number(longer);
    return starts;
  }

  private Configuration crash(Configuration from, int process) {
    LocalState[] locals = from.locals.clone();
    locals[process] = stopped(new Step.Crashed(), locals[process].calls);
    // A constrained crash is spent first: the other kind can still be had later.
    int constrained = from.constrainedCrashes + (mayCrashConstrained(from) ? 1 : 0);
    return new Configuration(
        from.memory, locals, from.callStarts, from.started, constrained, from.turn);
  }

  private boolean mayCrash(Configuration from) {
    int crashed = 0;
    for (LocalState local : from.locals) {
      crashed += local.next instanceof Step.Crashed ? 1 : 0;
    }
    return mayCrashConstrained(from) || crashed - from.constrainedCrashes < crashes.anywhere();
  }

  private boolean mayCrashConstrained(Configuration from) {
    return from.constrainedCrashes < crashes.constrained() && from.contention() <= crashes.lambda();
  }
}
