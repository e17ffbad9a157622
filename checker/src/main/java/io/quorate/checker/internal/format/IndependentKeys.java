package io.quorate.checker.internal.format;

import io.quorate.checker.HistoryFormatException;
import io.quorate.checker.internal.Text;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Jepsen's way to test many keys at once: every value is a tuple {@code [key value]}. */
final class IndependentKeys {
  private IndependentKeys() {}

  /** Returns the events with their keys taken out of the tuples, if they plainly have such. */
  static List<Event> unwrap(Source source, List<Event> events) throws HistoryFormatException {
    List<Event> invocations =
        events.stream().filter(event -> event.type() == Event.Type.INVOKE).toList();
    if (!invocations.stream().allMatch(event -> event.key() == null && isPair(event.value()))
        || invocations.stream().noneMatch(IndependentKeys::needsAKey)) {
      return events;
    }
    List<Event> unwrapped = new ArrayList<>();
    for (Event event : events) {
      if (event.value() instanceof List<?> tuple && isPair(tuple)) {
        unwrapped.add(
            new Event(
                event.line(),
                event.process(),
                event.type(),
                event.function(),
                tuple.get(0),
                tuple.get(1),
                event.hasError()));
      } else if (event.type() == Event.Type.OK) {
        throw source.error(event.line(), "expected [key value], not " + Text.value(event.value()));
      } else {
        unwrapped.add(event);
      }
    }
    return unwrapped;
  }

  /** Returns whether an invocation's pair makes no sense as a plain argument. */
  private static boolean needsAKey(Event invocation) {
    if (!(invocation.value() instanceof List<?> pair)) {
      return false;
    }
    return switch (invocation.function()) {
      case "read", "get", "dequeue", "pop", "acquire", "release" -> pair.get(1) == null;
      case "cas" -> pair.get(0) != null && !isPair(pair.get(0)) && isPair(pair.get(1));
      default -> false;
    };
  }

  private static boolean isPair(@Nullable Object value) {
    return value instanceof List<?> list && list.size() == 2;
  }
}
