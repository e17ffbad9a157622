package io.quorate.checker.internal.model;

import io.quorate.checker.Call;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import io.quorate.checker.internal.CanonicalValues;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The values of one register that some call reads or expects. {@link RegisterModel} treats all
 * other values as one state. Null stands for absence.
 */
final class ObservedValues {
  private final Set<@Nullable Object> observed = new HashSet<>();
  private final NavigableSet<String> texts = new TreeSet<>();
  private boolean appends;
  private boolean deletes;
  private boolean gotEmptyText;
  private boolean detectsAnyChange;

  ObservedValues(List<Call<Op, Object>> calls) {
    for (Call<Op, Object> call : calls) {
      Op op = call.input();
      boolean ok = call.outcome() == Outcome.OK;
      if (ok && (op.name().equals("read") || op.name().equals("get"))) {
        observed.add(CanonicalValues.canonical(call.output()));
        gotEmptyText |= op.name().equals("get") && "".equals(call.output());
      } else if (op.name().equals("cas") && op.argument() instanceof List<?> pair) {
        observed.add(pair.get(0));
        detectsAnyChange |= ok && Boolean.FALSE.equals(call.output());
      } else if (op.name().equals("delete")) {
        deletes = true;
        detectsAnyChange |= ok && Boolean.TRUE.equals(call.output());
      }
      appends |= op.name().equals("append");
    }
    for (Object value : observed) {
      if (appends && value instanceof String text) {
        texts.add(text);
      }
    }
  }

  /** Returns whether a call reads or expects this value, or one that appends could make of it. */
  boolean isObserved(Object value) {
    if (!appends) {
      return observed.contains(value);
    }
    String longer = texts.ceiling(value.toString());
    return (longer != null && longer.startsWith(value.toString())) || observed.contains(value);
  }

  /**
   * Returns whether a call could notice a write without seeing its value, as a refused cas does.
   */
  boolean detectsAnyChange() {
    return detectsAnyChange;
  }

  /** Returns whether this store has no "absent", and answers "" for a key never written. */
  boolean startsAsEmptyText() {
    return gotEmptyText && !deletes && !observed.contains(null);
  }
}
