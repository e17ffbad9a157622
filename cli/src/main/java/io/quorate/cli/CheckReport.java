package io.quorate.cli;

import io.quorate.checker.Call;
import io.quorate.checker.Consistency;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import io.quorate.checker.Verdict;
import io.quorate.checker.internal.listappend.Anomaly;
import io.quorate.checker.internal.listappend.ListAppend;
import io.quorate.client.internal.wire.Strings;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Prints what {@code quorate check} found in each file. The methods return its exit status. */
record CheckReport(Terminal terminal, boolean json) {
  int verdict(
      Path file, String model, List<Call<Op, Object>> history, Verdict<Op, Object> verdict) {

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
    object.with("consistency", word(verdict.consistency()));
    List<String> details = verdict.toString().lines().skip(1).toList();
    print(file, model, history, object, verdict.summary(), details);
    return status;
  }

  int listAppend(Path file, List<Call<Op, Object>> history, Optional<Anomaly> anomaly) {
    JsonLine object =
        new JsonLine()
            .with("file", file.toString())
            .with("verdict", anomaly.isPresent() ? "violation" : "consistent");
    anomaly.ifPresent(found -> add(object, found));
    // Strict serializability is linearizability with all keys as one object.
    object.with("consistency", word(Consistency.LINEARIZABLE));
    String summary = anomaly.isPresent() ? "not strictly serializable" : "strictly serializable";
    List<String> details =
        anomaly.stream().flatMap(found -> found.toString().indent(2).lines()).toList();
    print(file, ListAppend.MODEL, history, object, summary, details);
    return anomaly.isPresent() ? ExitStatus.NO : ExitStatus.DONE;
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

  /** Prints either the object or the text, with the model and the counts of calls added. */
  private void print(
      Path file,
      String model,
      List<Call<Op, Object>> history,
      JsonLine object,
      String summary,
      List<String> details) {
    long unknown = history.stream().filter(call -> call.outcome() == Outcome.UNKNOWN).count();
    if (json) {
      object.with("model", model).with("calls", history.size()).with("unknown", unknown);
      terminal.out().println(object);
      return;
    }
    String calls = history.size() + (history.size() == 1 ? " call" : " calls");
    String counts = unknown == 0 ? calls : calls + ", " + unknown + " of unknown outcome";
    String name = Strings.escape(file.toString());
    terminal.out().println("%s: %s (%s, %s)".formatted(name, summary, model, counts));
    details.forEach(terminal.out()::println);
  }

  private static void add(JsonLine object, Anomaly anomaly) {
    Call<Op, Object> first = anomaly.transactions().get(0).call();
    object
        .with("anomaly", anomaly.name())
        .with("line", first.line())
        .with("client", first.client());
    if (!anomaly.cycle().isEmpty()) {
      StringBuilder cycle = new StringBuilder();
      for (int i = 0; i < anomaly.cycle().size(); i++) {
        cycle.append(anomaly.transactions().get(i).call().line()).append(' ');
        cycle.append(anomaly.cycle().get(i).kind().label()).append(' ');
      }
      object.with("cycle", cycle.append(first.line()).toString());
    }
    object.with("explanation", anomaly.toString());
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
