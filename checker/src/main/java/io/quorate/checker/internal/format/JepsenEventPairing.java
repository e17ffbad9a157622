package io.quorate.checker.internal.format;

import io.quorate.checker.Call;
import io.quorate.checker.FailedCas;
import io.quorate.checker.HistoryFormatException;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import io.quorate.checker.internal.CanonicalValues;
import io.quorate.checker.internal.DisplayText;
import io.quorate.checker.internal.listappend.ListAppend;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Joins Jepsen's invocations and completions into calls. An event's time is its place in the file.
 */
final class JepsenEventPairing {
  /** Functions whose value is their output. Some tools copy it into the invocation. */
  private static final Set<String> READS = Set.of("read", "get", "dequeue", "pop");

  /** Functions whose completion is an answer even if it equals the invocation. */
  private static final Set<String> ALWAYS_ANSWERED = Set.of("contains", ListAppend.OPERATION);

  private JepsenEventPairing() {}

  static List<Call<Op, Object>> pair(
      HistoryText source, List<JepsenEvent> written, FailedCas failedCas)
      throws HistoryFormatException {
    List<JepsenEvent> events = IndependentKeys.unwrap(source, written);
    List<Call<Op, Object>> calls = new ArrayList<>();
    Map<Long, Integer> open = new HashMap<>();
    for (int time = 0; time < events.size(); time++) {
      HistoryText.stopIfInterrupted();
      JepsenEvent event = events.get(time);
      Integer start = open.remove(event.process());
      if (event.type() == JepsenEvent.Type.INVOKE) {
        if (start != null) {
          throw source.error(
              event.line(),
              "process %s invokes again, but its call on line %s has not completed"
                  .formatted(event.process(), events.get(start).line()));
        }
        open.put(event.process(), time);
      } else if (start == null) {
        throw source.error(event.line(), "process " + event.process() + " has no call to complete");
      } else {
        requireMatch(source, events.get(start), event);
        calls.add(call(events.get(start), event, start, time, failedCas));
      }
    }
    for (int start : open.values()) {
      calls.add(call(events.get(start), events.get(start), start, start, failedCas));
    }
    calls.sort(Comparator.comparingLong(Call::start));
    return calls;
  }

  private static void requireMatch(
      HistoryText source, JepsenEvent invocation, JepsenEvent completion)
      throws HistoryFormatException {
    if (!completion.function().equals(invocation.function())) {
      throw source.error(
          completion.line(),
          "this completes :%s, but line %s invoked :%s"
              .formatted(completion.function(), invocation.line(), invocation.function()));
    }
    if (completion.key() != null && !completion.key().equals(invocation.key())) {
      throw source.error(
          completion.line(),
          "this has the key %s, but line %s had %s"
              .formatted(
                  DisplayText.value(completion.key()),
                  invocation.line(),
                  DisplayText.value(invocation.key())));
    }
  }

  private static Call<Op, Object> call(
      JepsenEvent invocation, JepsenEvent last, int start, int end, FailedCas failedCas) {
    String function = invocation.function();
    Op op =
        new Op(function, invocation.key(), READS.contains(function) ? null : invocation.value());
    Outcome outcome =
        switch (last.type()) {
          case OK -> Outcome.OK;
          case FAIL ->
              failedCas == FailedCas.MISMATCH && last.isBareFailedCas()
                  ? Outcome.OK
                  : Outcome.FAILED;
          case INFO, INVOKE -> Outcome.UNKNOWN;
        };
    Object output = outcome == Outcome.OK ? output(op, last) : null;
    return new Call<>(last.line(), Long.toString(last.process()), op, outcome, output, start, end);
  }

  private static @Nullable Object output(Op op, JepsenEvent completion) {
    Object value = CanonicalValues.canonical(completion.value());
    if (op.name().equals("cas")) {
      return completion.type() == JepsenEvent.Type.OK && !Boolean.FALSE.equals(value);
    }
    // A completion that merely repeats the argument has no output.
    return Objects.equals(value, op.argument()) && !ALWAYS_ANSWERED.contains(op.name())
        ? null
        : value;
  }
}
