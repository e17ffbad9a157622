package io.quorate.construction.internal.codec;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads the fields of users' objects. It caches nothing, and so holds on to no class loader. */
public final class InstanceFields {
  private InstanceFields() {}

  /** Returns the fields, inherited ones too, or nothing if a module hides one of them. */
  public static Optional<List<Field>> of(Class<?> type) {
    return of(type, Field::trySetAccessible);
  }

  /** The same, where {@code open} makes a field accessible, and says whether it could. */
  public static Optional<List<Field>> of(Class<?> type, Predicate<Field> open) {
    List<Field> fields = new ArrayList<>();
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      for (Field field : owner.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          if (isJdkClass(owner) || !open.test(field)) {
            return Optional.empty();
          }
          fields.add(field);
        }
      }
    }
    return Optional.of(fields);
  }

  /** Returns the value of a field that {@link #of} gave. */
  public static @Nullable Object read(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  public static boolean isJdkClass(Class<?> type) {
    return type.getName().startsWith("java.");
  }
}
