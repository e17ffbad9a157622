package io.quorate.checker.internal.model;

import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The kinds of value that an operation of a built-in model can require as its argument or output.
 */
enum ValueShape {
  ANY("anything"),
  NOTHING("nothing"),
  SOMETHING("a value"),
  TEXT("a string"),
  NUMBER("a whole number of 64 bits"),
  OPTIONAL_NUMBER("a whole number of 64 bits, or nothing"),
  BOOLEAN("true or false"),
  OPTIONAL_BOOLEAN("true, false or nothing"),
  PAIR("[expected, new]"),
  ELEMENTS("a list of elements");

  private final String description;

  ValueShape(String description) {
    this.description = description;
  }

  String description() {
    return description;
  }

  boolean fits(@Nullable Object value) {
    return switch (this) {
      case ANY -> true;
      case NOTHING -> value == null;
      case SOMETHING -> value != null;
      case TEXT -> value instanceof String;
      case NUMBER -> value instanceof Long;
      case OPTIONAL_NUMBER -> value == null || value instanceof Long;
      case BOOLEAN -> value instanceof Boolean;
      case OPTIONAL_BOOLEAN -> value == null || value instanceof Boolean;
      case PAIR -> value instanceof List<?> list && list.size() == 2;
      case ELEMENTS -> value instanceof Collection;
    };
  }
}
