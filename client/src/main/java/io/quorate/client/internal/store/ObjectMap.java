package io.quorate.client.internal.store;

import static java.util.Objects.requireNonNull;

import io.quorate.client.Stored;
import io.quorate.client.internal.listing.ListPage;
import io.quorate.client.internal.listing.ListQuery;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.user.UserOperations;
import io.quorate.proto.v1.Entry;
import java.util.AbstractMap;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The objects under a prefix as a map. Each method that takes a key is one call on one object, so
 * it is atomic and applied exactly once. The others are made of listings.
 */
final class ObjectMap<T> extends AbstractMap<String, T> implements ConcurrentMap<String, T> {
  private final ReplicatedObjectStore<T> objects;
  private final String prefix;

  ObjectMap(ReplicatedObjectStore<T> objects, String prefix) {
    this.objects = objects;
    this.prefix = prefix;
  }

  @Override
  public @Nullable T get(@Nullable Object key) {
    return isKey(key) ? objects.get(prefix + key).map(Stored::value).orElse(null) : null;
  }

  @Override
  public boolean containsKey(@Nullable Object key) {
    return isKey(key) && objects.store().get(prefix + key).sync().isPresent();
  }

  @Override
  public @Nullable T put(String key, T value) {
    requireNonNull(value, "value");
    return call(key, operations -> operations.getAndPut(value)).orElse(null);
  }

  @Override
  public @Nullable T putIfAbsent(String key, T value) {
    requireNonNull(value, "value");
    return getAndUpdate(key, old -> Optional.of(old.orElse(value)));
  }

  @Override
  public @Nullable T replace(String key, T value) {
    requireNonNull(value, "value");
    return getAndUpdate(key, old -> old.map(present -> value));
  }

  @Override
  public boolean replace(String key, @Nullable T expected, T value) {
    requireNonNull(value, "value");
    return expected != null && replaceIfEqual(key, expected, Optional.of(value));
  }

  @Override
  public @Nullable T remove(@Nullable Object key) {
    return key instanceof String text && isKey(text)
        ? getAndUpdate(text, old -> Optional.empty())
        : null;
  }

  @Override
  public boolean remove(@Nullable Object key, @Nullable Object value) {
    return key instanceof String text
        && isKey(text)
        && value != null
        && replaceIfEqual(text, value, Optional.empty());
  }

  @Override
  public @Nullable T compute(
      String key, BiFunction<? super String, ? super @Nullable T, ? extends @Nullable T> function) {
    requireNonNull(function, "function");
    return updateAndGet(key, old -> Optional.ofNullable(function.apply(key, old.orElse(null))));
  }

  @Override
  public @Nullable T computeIfAbsent(
      String key, Function<? super String, ? extends @Nullable T> function) {
    requireNonNull(function, "function");
    return updateAndGet(key, old -> old.or(() -> Optional.ofNullable(function.apply(key))));
  }

  @Override
  public @Nullable T computeIfPresent(
      String key, BiFunction<? super String, ? super T, ? extends @Nullable T> function) {
    requireNonNull(function, "function");
    return updateAndGet(key, old -> old.map(present -> function.apply(key, present)));
  }

  @Override
  public @Nullable T merge(
      String key, T value, BiFunction<? super T, ? super T, ? extends @Nullable T> function) {
    requireNonNull(value, "value");
    requireNonNull(function, "function");
    return updateAndGet(
        key,
        old ->
            old.isEmpty()
                ? Optional.of(value)
                : old.map(present -> function.apply(present, value)));
  }

  @Override
  public void replaceAll(BiFunction<? super String, ? super T, ? extends T> function) {
    requireNonNull(function, "function");
    for (String key : keySet()) {
      computeIfPresent(key, (same, old) -> requireNonNull(function.apply(key, old)));
    }
  }

  @Override
  public int size() {
    return (int) Math.min(names(WireCodec.MAX_SCAN_NAMES).count(), Integer.MAX_VALUE);
  }

  @Override
  public boolean isEmpty() {
    return names(1).findAny().isEmpty();
  }

  @Override
  public void clear() {
    ObjectAccess access = objects.store().access();
    for (Optional<String> after = Optional.of(""); after.isPresent(); ) {
      ListPage page = access.list(headers().page(after.get(), WireCodec.MAX_SCAN_NAMES));
      access.awaitAll(page.entries().stream().map(e -> objects.deleteAsync(e.name())).toList());
      after = page.next();
    }
  }

  @Override
  public Set<String> keySet() {
    return new ObjectMapViews.Keys(
        this, () -> names(WireCodec.MAX_SCAN_NAMES).map(this::keyOf).iterator());
  }

  @Override
  public Set<Entry<String, T>> entrySet() {
    return new ObjectMapViews.Entries<>(
        this,
        () -> objects.list(prefix).map(e -> Map.entry(keyOf(e.name()), e.value())).iterator());
  }

  @Override
  public Collection<T> values() {
    return new ObjectMapViews.Values<>(this);
  }

  private @Nullable T getAndUpdate(String key, UnaryOperator<Optional<T>> function) {
    return update(key, old -> Transition.to(function.apply(old), old)).orElse(null);
  }

  private @Nullable T updateAndGet(String key, UnaryOperator<Optional<T>> function) {
    return update(key, function.andThen(next -> Transition.to(next, next))).orElse(null);
  }

  private boolean replaceIfEqual(String key, Object expected, Optional<T> next) {
    return update(
        key,
        old -> {
          boolean equal = Objects.deepEquals(old.orElse(null), expected);
          return Transition.to(equal ? next : old, equal);
        });
  }

  private <R> R update(String key, Function<Optional<T>, Transition<Optional<T>, R>> function) {
    return call(key, operations -> operations.compute(function));
  }

  private <R> R call(String key, Function<UserOperations<T>, Operation<R>> operation) {
    String name = prefix + requireNonNull(key, "key");
    return objects.store().update(name, objects.codec(), operation).sync();
  }

  /** A query about something that could never have been a key finds nothing, as in any map. */
  private boolean isKey(@Nullable Object key) {
    return key instanceof String text && ObjectNames.isValid(prefix + text);
  }

  private String keyOf(String name) {
    return name.substring(prefix.length());
  }

  private Stream<String> names(int pageSize) {
    return objects.store().access().listAll(headers().page("", pageSize)).map(ListPage.Entry::name);
  }

  private ListQuery headers() {
    return ListQuery.of(prefix, objects.store().types(), false);
  }
}
