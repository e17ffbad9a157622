package io.quorate.checker.internal;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Converts values to a canonical form, so that {@code 1}, {@code 1L} and {@code 1.0} are equal. */
public final class CanonicalValues {
  /** How deep collections may nest, in a file or in memory. */
  public static final int MAX_DEPTH = 64;

  private CanonicalValues() {}

  /** Returns whole numbers as Long, others as BigDecimal, and collections as immutable copies. */
  public static @Nullable Object canonical(@Nullable Object value) {
    return canonical(value, 0);
  }

  private static @Nullable Object canonical(@Nullable Object value, int depth) {
    if (value == null
        || value instanceof String
        || value instanceof Long
        || value instanceof Boolean) {
      return value;
    }
    if (depth > MAX_DEPTH) {
      throw tooDeep();
    }
    if (value instanceof Number number) {
      return number(number);
    }
    if (value instanceof Set<?> set) {
      return Collections.unmodifiableSet(copy(set, new LinkedHashSet<>(), depth));
    }
    if (value instanceof Collection<?> list) {
      return Collections.unmodifiableList(copy(list, new ArrayList<>(list.size()), depth));
    }
    if (value instanceof Map<?, ?> map) {
      Map<@Nullable Object, @Nullable Object> copy = new LinkedHashMap<>();
      map.forEach((key, item) -> copy.put(canonical(key, depth + 1), canonical(item, depth + 1)));
      return Collections.unmodifiableMap(copy);
    }
    if (value.getClass().isArray()) {
      throw new IllegalArgumentException(
          "arrays do not compare by content; use a list or a string");
    }
    return value;
  }

  /** Returns the error for a value that is nested beyond {@link #MAX_DEPTH}. */
  public static IllegalArgumentException tooDeep() {
    return new IllegalArgumentException("values are nested more than " + MAX_DEPTH + " deep");
  }

  private static <C extends Collection<@Nullable Object>> C copy(
      Collection<?> from, C to, int depth) {
    for (Object item : from) {
      to.add(canonical(item, depth + 1));
    }
    return to;
  }

  private static Object number(Number number) {
    if (number instanceof Integer) {
      return number.longValue();
    }
    if ((number instanceof Double || number instanceof Float)
        && !Double.isFinite(number.doubleValue())) {
      return number.doubleValue();
    }
    BigDecimal exact = new BigDecimal(number.toString());
    try {
      return exact.longValueExact();
    } catch (ArithmeticException notALong) {
      return exact.stripTrailingZeros();
    }
  }
}
