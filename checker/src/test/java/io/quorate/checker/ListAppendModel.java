package io.quorate.checker;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What list-append transactions do when they run one at a time, for the exhaustive search. It
 * shares no code with the graph check. The state has the lists of all keys.
 */
final class ListAppendModel implements Model<Map<Object, List<Object>>, Op, Object> {
  @Override
  public Map<Object, List<Object>> initial() {
    return Map.of();
  }

  @Override
  public Optional<Map<Object, List<Object>>> step(
      Map<Object, List<Object>> lists, Op op, Object output) {
    for (Object step : (List<?>) output) {
      List<?> parts = (List<?>) step;
      if (parts.get(0).equals("r")
          && !parts.get(2).equals(lists.getOrDefault(parts.get(1), List.of()))) {
        return Optional.empty();
      }
      lists = after(lists, parts);
    }
    return Optional.of(lists);
  }

  @Override
  public Map<Object, List<Object>> stepUnknown(Map<Object, List<Object>> lists, Op op) {
    for (Object step : (List<?>) op.argument()) {
      lists = after(lists, (List<?>) step);
    }
    return lists;
  }

  private static Map<Object, List<Object>> after(Map<Object, List<Object>> lists, List<?> step) {
    if (step.get(0).equals("r")) {
      return lists;
    }
    List<Object> list = new ArrayList<>(lists.getOrDefault(step.get(1), List.of()));
    list.add(step.get(2));
    Map<Object, List<Object>> changed = new HashMap<>(lists);
    changed.put(step.get(1), list);
    return changed;
  }
}
