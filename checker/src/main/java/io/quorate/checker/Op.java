package io.quorate.checker;

import static java.util.Objects.requireNonNull;

import io.quorate.checker.internal.CanonicalValues;
import io.quorate.checker.internal.DisplayText;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The input of a call, as the files and the {@linkplain Models built-in models} know it. Numbers
 * compare by value, so {@code 1} and {@code 1L} are the same.
 *
 * @param name the operation, such as {@code "put"}
 * @param key which object it acts on, or null if there is only one
 * @param argument its argument, or a list of them, or null if it has none
 */
public record Op(String name, @Nullable Object key, @Nullable Object argument) {
  /** Refuses arrays, which do not compare by content. */
  public Op {
    requireNonNull(name, "name");
    key = CanonicalValues.canonical(key);
    argument = CanonicalValues.canonical(argument);
  }

  /** Returns an operation with no key and no argument. */
  public static Op of(String name) {
    return new Op(name, null, null);
  }

  /** Returns an operation with no key. */
  public static Op of(String name, @Nullable Object argument) {
    return new Op(name, null, argument);
  }

  /** Returns this operation on the given key. */
  public Op on(Object newKey) {
    return new Op(name, newKey, argument);
  }

  @Override
  public String toString() {
    return Stream.of(key, argument)
        .filter(Objects::nonNull)
        .map(DisplayText::value)
        .collect(Collectors.joining(", ", DisplayText.line(name) + "(", ")"));
  }
}
