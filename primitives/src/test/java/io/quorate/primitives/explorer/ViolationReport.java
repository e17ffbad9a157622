package io.quorate.primitives.explorer;

import java.util.List;
import java.util.function.Supplier;

/** Builds a {@link Violation} whose message describes its schedule, one line for each move. */
final class ViolationReport {
  private static final int MAX_LINES = 400;

  private ViolationReport() {}

  static Violation violation(
      TransitionSystem<?> system,
      Violation.Kind kind,
      String reason,
      Supplier<Schedule> supplier,
      Throwable cause) {
    Schedule schedule = supplier.get();
    String detail = cause == null ? reason : reason + ": " + cause.getMessage();
    return new Violation(kind, detail, schedule, describe(system, schedule.moves()), cause);
  }

  private static String describe(TransitionSystem<?> system, List<Move> moves) {
    StringBuilder trace = new StringBuilder();
    Configuration now = system.initial;
    for (Move move : moves.subList(0, Math.min(moves.size(), MAX_LINES))) {
      trace
          .append("  p")
          .append(move.process())
          .append(' ')
          .append(line(system.encoding, now, move));
      now = system.after(now, move);
      if (now.locals[move.process()].next instanceof Step.Finished finished) {
        trace.append(", and returns ").append(finished.result());
      }
      trace.append('\n');
    }
    return trace.append(moves.size() > MAX_LINES ? "  ...\n" : "").toString();
  }

  private static String line(MemoryEncoding encoding, Configuration now, Move move) {
    if (move.isCrash()) {
      return "crashes";
    }
    if (!(now.locals[move.process()].next instanceof Step.Access access)) {
      return "chooses " + move.choice();
    }
    String verb =
        access instanceof Step.Read ? "reads" : access instanceof Step.Write ? "writes" : "updates";
    Object value = encoding.value(MemoryEncoding.read(access.apply(now.memory), access.cell()));
    return verb + " " + access.cell().name() + " = " + value;
  }
}
