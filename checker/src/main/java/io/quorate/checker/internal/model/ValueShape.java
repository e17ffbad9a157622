package io.quorate.checker.internal.model;

import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The kinds of value that an operation of a built-in model can require as its argument or output.
 */
enum ValueShape {
  ANY("anything", value -> true),
  NOTHING("nothing", Objects::isNull),
  SOMETHING("a value", Objects::nonNull),
  TEXT("a string", value -> value instanceof String),
  NUMBER("a whole number of 64 bits", value -> value instanceof Long),
  OPTIONAL_NUMBER("a whole number of 64 bits, or nothing", NOTHING.fits.or(NUMBER.fits)),
  BOOLEAN("true or false", value -> value instanceof Boolean),
  OPTIONAL_BOOLEAN("true, false or nothing", NOTHING.fits.or(BOOLEAN.fits)),
  PAIR("[expected, new]", value -> value instanceof List<?> list && list.size() == 2),
  ELEMENTS("a list of elements", value -> value instanceof Collection);

  private final String description;

  @SuppressWarnings("ImmutableEnumChecker") // The predicates have no state.
  private final Predicate<@Nullable Object> fits;

  ValueShape(String description, Predicate<@Nullable Object> fits) {
    this.description = description;
    this.fits = fits;
  }

  String description() {
    return description;
  }

  boolean fits(@Nullable Object value) {
    return fits.test(value);
  }
}
