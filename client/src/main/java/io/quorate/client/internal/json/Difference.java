package io.quorate.client.internal.json;

import static io.quorate.construction.internal.codec.InstanceFields.read;

import com.fasterxml.jackson.databind.util.ClassUtil;
import com.google.common.collect.Iterables;
import io.quorate.construction.internal.codec.InstanceFields;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a value that was read back differs from the one that was written. Equal values do not
 * differ. Others are compared part by part, which finds the place, and which also accepts arrays
 * and classes without an {@code equals} when their contents are the same.
 *
 * @param path the place, such as {@code .lines[2].price}
 * @param reason names classes but no values, which may be secret
 */
record Difference(String path, String reason) {
  static Optional<Difference> between(@Nullable Object written, @Nullable Object read) {
    return Optional.ofNullable(new Search().compare(written, read));
  }

  private static @Nullable Difference under(String step, @Nullable Difference inner) {
    return inner == null ? null : new Difference(step + inner.path, inner.reason);
  }

  private static Difference changed(@Nullable Object written, @Nullable Object read) {
    return new Difference(
        "",
        classOf(written).equals(classOf(read))
            ? "its value would change"
            : classOf(written) + " would be read as " + classOf(read));
  }

  private static String classOf(@Nullable Object value) {
    return value == null ? "null" : value.getClass().getTypeName();
  }

  private static final class Search {
    /** The pairs that are being compared, so that a reference to a parent ends the walk. */
    private final IdentityHashMap<Object, Object> pending = new IdentityHashMap<>();

    @Nullable Difference compare(@Nullable Object written, @Nullable Object read) {
      if (Objects.deepEquals(written, read)) {
        return null;
      }
      if (written == null || read == null) {
        return changed(written, read);
      }
      if (pending.put(written, read) == read) {
        return null;
      }
      try {
        return compareParts(written, read);
      } finally {
        pending.remove(written);
      }
    }

    private @Nullable Difference compareParts(Object written, Object read) {
      if (written instanceof Optional<?> a && read instanceof Optional<?> b) {
        return compare(a.orElse(null), b.orElse(null));
      }
      if (written instanceof AtomicReference<?> a && read instanceof AtomicReference<?> b) {
        return compare(a.get(), b.get());
      }
      if (written instanceof Map<?, ?> a && read instanceof Map<?, ?> b) {
        return compareMaps(a, b);
      }
      if (written instanceof Map.Entry<?, ?> a && read instanceof Map.Entry<?, ?> b) {
        Difference key = compare(a.getKey(), b.getKey());
        return key != null ? key : compare(a.getValue(), b.getValue());
      }
      if (written instanceof Set<?> a && read instanceof Set<?> b) {
        return compareSets(a, b);
      }
      if (written instanceof Collection<?> a && read instanceof Collection<?> b) {
        return (a instanceof Set || b instanceof Set)
            ? changed(a, b)
            : compareLists(new ArrayList<>(a), new ArrayList<>(b));
      }
      if (written.getClass() != read.getClass()) {
        return changed(written, read);
      }
      return written.getClass().isArray()
          ? compareLists(elementsOf(written), elementsOf(read))
          : compareFields(written, read);
    }

    private @Nullable Difference compareFields(Object written, Object read) {
      Optional<List<Field>> fields = InstanceFields.of(written.getClass(), Search::open);
      if (fields.isEmpty()) {
        // The text is all that can be seen of a class such as AtomicLong.
        return (!definesEquals(written.getClass()) && written.toString().equals(read.toString()))
            ? null
            : changed(written, read);
      }
      for (Field field : fields.get()) {
        if (!Modifier.isTransient(field.getModifiers()) && !field.isSynthetic()) {
          Difference difference = compare(read(field, written), read(field, read));
          if (difference != null) {
            return under("." + field.getName(), difference);
          }
        }
      }
      return null;
    }

    private @Nullable Difference compareLists(List<?> written, List<?> read) {
      if (written.size() != read.size()) {
        return new Difference("", "its size would change");
      }
      for (int i = 0; i < written.size(); i++) {
        Difference difference = compare(written.get(i), read.get(i));
        if (difference != null) {
          return under("[" + i + "]", difference);
        }
      }
      return null;
    }

    private @Nullable Difference compareMaps(Map<?, ?> written, Map<?, ?> read) {
      // A hash map can be asked for a key of any class, where a sorted map would throw.
      Map<?, ?> copy = new HashMap<>(read);
      if (written.size() != copy.size() || !copy.keySet().containsAll(written.keySet())) {
        return new Difference("", "its keys would change");
      }
      for (Map.Entry<?, ?> entry : written.entrySet()) {
        Difference difference = compare(entry.getValue(), copy.get(entry.getKey()));
        if (difference != null) {
          return under("." + entry.getKey(), difference);
        }
      }
      return null;
    }

    private @Nullable Difference compareSets(Set<?> written, Set<?> read) {
      if (written.size() != read.size()) {
        return new Difference("", "its size would change");
      }
      // Only the elements that have no equal counterpart are compared pairwise.
      List<?> unmatched = without(read, written);
      for (Object element : without(written, read)) {
        int index = Iterables.indexOf(unmatched, other -> compare(element, other) == null);
        if (index < 0) {
          return under("[]", compare(element, unmatched.isEmpty() ? null : unmatched.get(0)));
        }
        unmatched.remove(index);
      }
      return null;
    }

    private static List<?> without(Set<?> all, Set<?> others) {
      List<?> rest = new ArrayList<>(all);
      rest.removeAll(new HashSet<>(others));
      return rest;
    }

    /** A user's module may open its package to Jackson alone. */
    private static boolean open(Field field) {
      try {
        ClassUtil.checkAndFixAccess(field, true);
        return true;
      } catch (RuntimeException closed) {
        return false;
      }
    }

    private static List<?> elementsOf(Object array) {
      return IntStream.range(0, Array.getLength(array)).mapToObj(i -> Array.get(array, i)).toList();
    }

    private static boolean definesEquals(Class<?> type) {
      try {
        return type.getMethod("equals", Object.class).getDeclaringClass() != Object.class;
      } catch (NoSuchMethodException e) {
        throw new IllegalStateException(e);
      }
    }
  }
}
