package io.quorate.cli;

import io.quorate.checker.Call;
import io.quorate.checker.Consistency;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import io.quorate.checker.Verdict;
import io.quorate.client.internal.wire.Strings;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Prints what {@code quorate check} found in each file. The methods return its exit status. */
record CheckReport(Terminal terminal, boolean json) {
  int verdict(
      Path file, String model, List<Call<Op, Object>> history, Verdict<Op, Object> verdict) {
    long unknown = history.stream().filter(call -> call.outcome() == Outcome.UNKNOWN).count();
    JsonLine object = new JsonLine().with("file", file.toString());
    int status = ExitStatus.DONE;
    if (verdict instanceof Verdict.Violation<Op, Object> violation) {
      status = ExitStatus.NO;
      add(object.with("verdict", "violation"), violation.impasse())
          .with("pinpointed", violation.pinpointed());
    } else if (verdict instanceof Verdict.Undecided<Op, Object> undecided) {
      status = ExitStatus.UNDECIDED;
      add(object.with("verdict", "undecided"), undecided.impasse())
          .with("limit", word(undecided.limit()));
    } else {
      object.with("verdict", "consistent");
    }
    object
        .with("consistency", word(verdict.consistency()))
        .with("model", model)
        .with("calls", history.size())
        .with("unknown", unknown);
    if (json) {
      terminal.out().println(object);
      return status;
    }
    String calls = history.size() + (history.size() == 1 ? " call" : " calls");
    String counts = unknown == 0 ? calls : calls + ", " + unknown + " of unknown outcome";
    String name = Strings.escape(file.toString());
    terminal.out().println("%s: %s (%s, %s)".formatted(name, verdict.summary(), model, counts));
    verdict.toString().lines().skip(1).forEach(terminal.out()::println);
    return status;
  }

  /** The time ran out while the file was being read, or in a step of the search that was long. */
  int outOfTime(Path file, Consistency consistency) {
    JsonLine object =
        new JsonLine()
            .with("file", file.toString())
            .with("verdict", "undecided")
            .with("limit", word(Verdict.Limit.TIME))
            .with("consistency", word(consistency));
    String text = Strings.escape(file.toString()) + ": undecided: the time limit was reached";
    terminal.out().println(json ? object : text);
    return ExitStatus.UNDECIDED;
  }

  int error(Path file, String message) {
    if (json) {
      terminal.out().println(new JsonLine().with("file", file.toString()).with("error", message));
    }
    terminal.printError(message);
    return ExitStatus.BAD_INPUT;
  }

  private static JsonLine add(JsonLine object, Verdict.Impasse<Op, Object> impasse) {
    Call<Op, Object> call = impasse.call();
    return object
        .with("line", call.line())
        .with("client", call.client())
        .with("call", call.input().toString())
        .with("state", impasse.state());
  }

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
