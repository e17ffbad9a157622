package io.quorate.primitives.explorer;

import java.util.List;
import java.util.function.Supplier;

/** Tells a schedule in words, one line for each move. */
final class Story {
  private static final int MOST_LINES = 400;

  private Story() {}

  static Violation violation(
      Machine<?> machine,
      Violation.Kind kind,
      String reason,
      Supplier<Schedule> supplier,
      Throwable cause) {
    Schedule schedule = supplier.get();
    String detail = cause == null ? reason : reason + ": " + cause.getMessage();
    return new Violation(kind, detail, schedule, tell(machine, schedule.moves()), cause);
  }

  private static String tell(Machine<?> machine, List<Move> moves) {
    StringBuilder story = new StringBuilder();
    Configuration now = machine.initial;
    for (Move move : moves.subList(0, Math.min(moves.size(), MOST_LINES))) {
      story.append("  p").append(move.process()).append(' ').append(line(machine.store, now, move));
      now = machine.after(now, move);
      if (now.locals[move.process()].next instanceof Step.Finished finished) {
        story.append(", and returns ").append(finished.result());
      }
      story.append('\n');
    }
    return story.append(moves.size() > MOST_LINES ? "  ...\n" : "").toString();
  }

  private static String line(Store store, Configuration now, Move move) {
    if (move.isCrash()) {
      return "crashes";
    }
    if (!(now.locals[move.process()].next instanceof Step.Access access)) {
      return "chooses " + move.choice();
    }
    String verb =
        access instanceof Step.Read ? "reads" : access instanceof Step.Write ? "writes" : "updates";
    Object value = store.value(Store.read(access.apply(now.memory), access.cell()));
    return verb + " " + access.cell().name() + " = " + value;
  }
}
