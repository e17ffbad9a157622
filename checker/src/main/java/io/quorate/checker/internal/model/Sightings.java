package io.quorate.checker.internal.model;

import io.quorate.checker.Call;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import io.quorate.checker.internal.Values;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What the calls on one cell tell about its values. Null stands for absence. */
final class Sightings {
  private final Set<@Nullable Object> named = new HashSet<>();
  private final NavigableSet<String> texts = new TreeSet<>();
  private boolean appends;
  private boolean deletes;
  private boolean gotEmptyText;
  private boolean seesAnyChange;

  Sightings(List<Call<Op, Object>> calls) {
    for (Call<Op, Object> call : calls) {
      Op op = call.input();
      boolean ok = call.outcome() == Outcome.OK;
      if (ok && (op.name().equals("read") || op.name().equals("get"))) {
        named.add(Values.plain(call.output()));
        gotEmptyText |= op.name().equals("get") && "".equals(call.output());
      } else if (op.name().equals("cas") && op.argument() instanceof List<?> pair) {
        named.add(pair.get(0));
        seesAnyChange |= ok && Boolean.FALSE.equals(call.output());
      } else if (op.name().equals("delete")) {
        deletes = true;
        seesAnyChange |= ok && Boolean.TRUE.equals(call.output());
      }
      appends |= op.name().equals("append");
    }
    for (Object value : named) {
      if (appends && value instanceof String text) {
        texts.add(text);
      }
    }
  }

  /** Returns whether a call reads or expects this value, or one that appends could make of it. */
  boolean names(Object value) {
    if (!appends) {
      return named.contains(value);
    }
    String longer = texts.ceiling(value.toString());
    return (longer != null && longer.startsWith(value.toString())) || named.contains(value);
  }

  /** Returns whether a call could notice a value without naming it, as a refused cas does. */
  boolean seesAnyChange() {
    return seesAnyChange;
  }

  /** Returns whether this store has no "absent", and answers "" for a key never written. */
  boolean startsAsEmptyText() {
    return gotEmptyText && !deletes && !named.contains(null);
  }
}
