package io.quorate.checker.internal.format;

import io.quorate.checker.HistoryFormatException;
import io.quorate.checker.internal.DisplayText;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Unwraps the histories of Jepsen's tests of many keys at once, in which every value is a tuple
 * {@code [key value]}.
 */
final class IndependentKeys {
  private IndependentKeys() {}

  /** Returns the events with their keys taken out of the tuples, if they clearly are tuples. */
  static List<JepsenEvent> unwrap(HistoryText source, List<JepsenEvent> events)
      throws HistoryFormatException {
    List<JepsenEvent> invocations =
        events.stream().filter(event -> event.type() == JepsenEvent.Type.INVOKE).toList();
    if (!invocations.stream().allMatch(event -> event.key() == null && isPair(event.value()))
        || invocations.stream().noneMatch(IndependentKeys::needsAKey)) {
      return events;
    }
    List<JepsenEvent> unwrapped = new ArrayList<>();
    for (JepsenEvent event : events) {
      if (event.value() instanceof List<?> tuple && isPair(tuple)) {
        unwrapped.add(event.with(tuple.get(0), tuple.get(1)));
      } else if (event.type() == JepsenEvent.Type.OK) {
        throw source.error(
            event.line(), "expected [key value], not " + DisplayText.value(event.value()));
      } else {
        unwrapped.add(event);
      }
    }
    return unwrapped;
  }

  /** Returns whether an invocation's pair makes no sense as a plain argument. */
  private static boolean needsAKey(JepsenEvent invocation) {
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
