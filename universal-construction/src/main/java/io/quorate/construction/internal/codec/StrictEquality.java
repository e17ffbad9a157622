package io.quorate.construction.internal.codec;

import static io.quorate.construction.internal.codec.InstanceFields.isJdkClass;
import static io.quorate.construction.internal.codec.InstanceFields.read;

import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/**
 * Decides that two states are the same in every part, so that a write may be left out. A user's
 * {@code equals} is not enough for that: one that compares only an id would lose every update. When
 * in doubt, the answer is no.
 */
public final class StrictEquality {
  /** Ends the walk of a cyclic state. */
  private static final int MAX_DEPTH = 200;

  private StrictEquality() {}

  public static boolean holds(Object stored, Object next) {
    return same(stored, next, 0);
  }

  private static boolean same(@Nullable Object stored, @Nullable Object next, int depth) {
    if (stored == null || next == null || stored == next) {
      return stored == next;
    }
    if (depth > MAX_DEPTH) {
      return false;
    }
    if (stored instanceof Object[] a && next instanceof Object[] b) {
      return sameInOrder(Arrays.asList(a), Arrays.asList(b), depth);
    }
    if (isJdkClass(stored.getClass()) && isJdkClass(next.getClass())) {
      return sameJdkValue(stored, next, depth);
    }
    if (stored.getClass() != next.getClass()) {
      return false;
    }
    if (stored.getClass().isArray()) {
      return Objects.deepEquals(stored, next);
    }
    Optional<List<Field>> fields = InstanceFields.of(stored.getClass());
    return fields.isPresent()
        && fields.get().stream().allMatch(f -> same(read(f, stored), read(f, next), depth + 1));
  }

  private static boolean sameJdkValue(Object stored, Object next, int depth) {
    if (stored instanceof Optional<?> a && next instanceof Optional<?> b) {
      return same(a.orElse(null), b.orElse(null), depth + 1);
    }
    if (stored instanceof List<?> a && next instanceof List<?> b) {
      return sameInOrder(a, b, depth);
    }
    if (stored instanceof Set<?> a && next instanceof Set<?> b) {
      return (hasOrder(a) && hasOrder(b)) ? sameInOrder(a, b, depth) : sameInAnyOrder(a, b, depth);
    }
    if (stored instanceof Map<?, ?> a && next instanceof Map<?, ?> b) {
      return (hasOrder(a) && hasOrder(b))
          ? sameInOrder(a.entrySet(), b.entrySet(), depth)
          : sameInAnyOrder(a.entrySet(), b.entrySet(), depth);
    }
    if (stored instanceof Map.Entry<?, ?> a && next instanceof Map.Entry<?, ?> b) {
      return same(a.getKey(), b.getKey(), depth + 1) && same(a.getValue(), b.getValue(), depth + 1);
    }
    return stored.equals(next);
  }

  /** An operation may do nothing but reorder one of these, as a cache of recent items does. */
  private static boolean hasOrder(Object collection) {
    return collection instanceof LinkedHashMap
        || collection instanceof LinkedHashSet
        || collection instanceof SortedMap
        || collection instanceof SortedSet;
  }

  private static boolean sameInOrder(Collection<?> stored, Collection<?> next, int depth) {
    Iterator<?> others = next.iterator();
    return stored.size() == next.size()
        && stored.stream().allMatch(element -> same(element, others.next(), depth + 1));
  }

  private static boolean sameInAnyOrder(Set<?> stored, Set<?> next, int depth) {
    Map<Object, Object> unmatched = new HashMap<>();
    stored.forEach(element -> unmatched.put(element, element));
    return stored.size() == next.size()
        && next.stream()
            .allMatch(e -> unmatched.containsKey(e) && same(unmatched.remove(e), e, depth + 1));
  }
}
