package io.quorate.client.internal.json;

import com.google.common.primitives.Primitives;
import io.quorate.construction.internal.codec.InstanceFields;
import java.io.Serializable;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides, once for each type, whether the default mapper's JSON holds its values exactly. Such a
 * type is plain, and its values need not be read back after every write.
 *
 * <p>The type cannot decide everything. Reflection does not show whether a record's constructor or
 * accessor changes what it is given, so the check that remains passes each record through both.
 */
final class PlainTypes {
  private static final Set<Class<?>> ALWAYS_EXACT =
      Set.of(
          Boolean.class,
          Byte.class,
          Short.class,
          Integer.class,
          Long.class,
          Double.class,
          String.class,
          UUID.class,
          Instant.class,
          Duration.class,
          LocalDate.class,
          LocalTime.class,
          LocalDateTime.class,
          OffsetDateTime.class);

  /** Well within the 1,000 digits beyond which Jackson refuses to read a number. */
  private static final int MAX_DIGITS = 100;

  /** Empty while a class is being examined, so that a recursive type is not plain. */
  private final Map<Class<?>, Optional<Predicate<@Nullable Object>>> checks = new HashMap<>();

  private PlainTypes() {}

  /** If the type is plain, returns a test that passes only values which will come back equal. */
  static Optional<Predicate<@Nullable Object>> quickCheck(Class<?> type) {
    return new PlainTypes().checkFor(type);
  }

  private Optional<Predicate<@Nullable Object>> checkFor(Type type) {
    if (type instanceof ParameterizedType generic) {
      Type element = generic.getActualTypeArguments()[0];
      if (generic.getRawType() == List.class) {
        return checkFor(element).map(PlainTypes::listOf);
      }
      // Of two optionals in a row, JSON cannot tell which was empty.
      if (generic.getRawType() == Optional.class && element instanceof Class) {
        return checkFor(element).map(PlainTypes::optionalOf);
      }
    }
    if (!(type instanceof Class<?> raw)) {
      return Optional.empty();
    }
    if (checks.putIfAbsent(raw, Optional.empty()) == null) {
      checks.put(raw, examine(raw));
    }
    return checks.getOrDefault(raw, Optional.empty());
  }

  private Optional<Predicate<@Nullable Object>> examine(Class<?> type) {
    if (ALWAYS_EXACT.contains(Primitives.wrap(type))) {
      return Optional.of(v -> true);
    }
    if (type == BigDecimal.class) {
      return Optional.of(v -> v == null || (v instanceof BigDecimal n && isShort(n)));
    }
    if (type == BigInteger.class) {
      return Optional.of(
          v -> v == null || (v instanceof BigInteger n && isShort(new BigDecimal(n))));
    }
    if (isCustomized(type)) {
      return Optional.empty();
    }
    if (type.isEnum()) {
      return Optional.of(v -> true);
    }
    if (type.isRecord()) {
      return examineRecord(type);
    }
    return SealedTypes.isSealedInterface(type) ? examineSealed(type) : Optional.empty();
  }

  private static boolean isShort(BigDecimal number) {
    return number.precision() <= MAX_DIGITS && Math.abs((long) number.scale()) <= MAX_DIGITS;
  }

  private Optional<Predicate<@Nullable Object>> examineSealed(Class<?> type) {
    Map<String, Predicate<@Nullable Object>> byName = new HashMap<>();
    for (Class<?> variant : SealedTypes.variantsOf(type)) {
      Optional<Predicate<@Nullable Object>> check = checkFor(variant);
      if (!variant.isRecord()
          || check.isEmpty()
          || byName.put(variant.getSimpleName(), check.get()) != null) {
        return Optional.empty();
      }
    }
    return Optional.of(
        v ->
            v == null || byName.getOrDefault(v.getClass().getSimpleName(), other -> false).test(v));
  }

  private record Component(Method accessor, Predicate<@Nullable Object> check) {}

  private Optional<Predicate<@Nullable Object>> examineRecord(Class<?> type) {
    List<Component> components = new ArrayList<>();
    for (RecordComponent component : type.getRecordComponents()) {
      Optional<Predicate<@Nullable Object>> check = checkFor(component.getGenericType());
      Method accessor = component.getAccessor();
      if (check.isEmpty() || !accessor.trySetAccessible()) {
        return Optional.empty();
      }
      components.add(new Component(accessor, check.get()));
    }
    Object[] types = components.stream().map(c -> c.accessor().getReturnType()).toArray();
    return Stream.of(type.getDeclaredConstructors())
        .filter(c -> Objects.deepEquals(c.getParameterTypes(), types) && c.trySetAccessible())
        .findFirst()
        .map(canonical -> v -> v == null || survivesRebuilding(v, canonical, components));
  }

  private static boolean survivesRebuilding(
      Object record, Constructor<?> canonical, List<Component> components) {
    try {
      @Nullable Object[] values = new Object[components.size()];
      for (int i = 0; i < values.length; i++) {
        values[i] = components.get(i).accessor().invoke(record);
        if (!components.get(i).check().test(values[i])) {
          return false;
        }
      }
      return record.equals(canonical.newInstance(values));
    } catch (ReflectiveOperationException | IllegalArgumentException e) {
      return false; // Reading the value back reports the cause.
    }
  }

  private static Predicate<@Nullable Object> listOf(Predicate<@Nullable Object> element) {
    return v -> v == null || (v instanceof List<?> list && list.stream().allMatch(element));
  }

  /** A null where an optional belongs would come back as an empty one. */
  private static Predicate<@Nullable Object> optionalOf(Predicate<@Nullable Object> content) {
    return v -> v instanceof Optional<?> optional && content.test(optional.orElse(null));
  }

  /** Any annotation may be Jackson's, and it treats an interface such as Map in its own way. */
  private static boolean isCustomized(Class<?> type) {
    if (type == Comparable.class || type == Serializable.class) {
      return false;
    }
    if (InstanceFields.isJdkClass(type) || type.getName().startsWith("com.fasterxml.")) {
      return !type.isEnum();
    }
    return Stream.<AnnotatedElement[]>of(
                new AnnotatedElement[] {type},
                type.getDeclaredFields(),
                type.getDeclaredMethods(),
                type.getDeclaredConstructors())
            .flatMap(Stream::of)
            .anyMatch(element -> element.getAnnotations().length > 0)
        || Stream.of(type.getDeclaredConstructors())
            .flatMap(constructor -> Stream.of(constructor.getParameterAnnotations()))
            .anyMatch(annotations -> annotations.length > 0)
        || Stream.of(type.getInterfaces()).anyMatch(PlainTypes::isCustomized);
  }
}
