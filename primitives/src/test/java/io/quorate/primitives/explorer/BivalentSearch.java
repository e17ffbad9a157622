package io.quorate.primitives.explorer;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;

/**
 * Plays the adversary of the impossibility proof on a protocol whose graph has no end. It hops from
 * one configuration to the nearest one in which two processes, each run alone, decide differently.
 * That configuration is bivalent, and so are all before it.
 */
final class BivalentSearch {
  private static final int SOLO_LIMIT = 10_000;
  private static final int MAX_CONFIGURATIONS_PER_HOP = 100_000;

  private record Reached(Configuration configuration, List<Move> moves) {}

  private final TransitionSystem<?> system;

  BivalentSearch(TransitionSystem<?> system) {
    this.system = system;
  }

  Optional<Schedule> find(int depth) {
    Optional<Reached> reached = Optional.of(new Reached(system.initial, List.of()));
    do {
      reached = hop(reached.get());
    } while (reached.isPresent() && reached.get().moves.size() < depth);
    return reached.map(end -> new Schedule(end.moves));
  }

  private Optional<Reached> hop(Reached start) {
    Set<Configuration> seen = new HashSet<>();
    Queue<Reached> queue = new ArrayDeque<>(List.of(start));
    while (!queue.isEmpty() && seen.size() < MAX_CONFIGURATIONS_PER_HOP) {
      Reached from = queue.remove();
      for (Move move : system.moves(from.configuration)) {
        Configuration next = system.after(from.configuration, move);
        if (seen.add(next)) {
          List<Move> moves = new ArrayList<>(from.moves);
          moves.add(move);
          if (soloDecisions(next).size() > 1) {
            return Optional.of(new Reached(next, moves));
          }
          queue.add(new Reached(next, moves));
        }
      }
    }
    return Optional.empty();
  }

  private Set<Step> soloDecisions(Configuration from) {
    Set<Step> decisions = new HashSet<>();
    for (int process = 0; process < system.processes; process++) {
      if (new SoloRun(system, from, process).run(SOLO_LIMIT) instanceof Step.Finished decision) {
        decisions.add(decision);
      }
    }
    return decisions;
  }
}
