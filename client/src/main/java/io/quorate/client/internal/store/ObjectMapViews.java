package io.quorate.client.internal.store;

import java.util.AbstractCollection;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The collection views of an {@link ObjectMap}. Their iterators fetch pages as they go, so they
 * never throw because of a concurrent change, and their streams promise no size.
 */
final class ObjectMapViews {
  private static final int CHARACTERISTICS = Spliterator.CONCURRENT | Spliterator.NONNULL;

  private ObjectMapViews() {}

  static final class Keys extends AbstractSet<String> {
    private final Map<String, ?> map;
    private final Iterable<String> listing;

    Keys(Map<String, ?> map, Iterable<String> listing) {
      this.map = map;
      this.listing = listing;
    }

    @Override
    public Iterator<String> iterator() {
      return new RemovingIterator<>(listing.iterator(), key -> key, map::remove);
    }

    @Override
    public Spliterator<String> spliterator() {
      return Spliterators.spliteratorUnknownSize(
          iterator(), CHARACTERISTICS | Spliterator.DISTINCT);
    }

    @Override
    public int size() {
      return map.size();
    }

    @Override
    public boolean isEmpty() {
      return map.isEmpty();
    }

    @Override
    public void clear() {
      map.clear();
    }

    @Override
    public boolean contains(@Nullable Object key) {
      return map.containsKey(key);
    }

    @Override
    public boolean remove(@Nullable Object key) {
      return map.remove(key) != null;
    }
  }

  static final class Entries<T> extends AbstractSet<Map.Entry<String, T>> {
    private final Map<String, T> map;
    private final Iterable<Map.Entry<String, T>> listing;

    Entries(Map<String, T> map, Iterable<Map.Entry<String, T>> listing) {
      this.map = map;
      this.listing = listing;
    }

    @Override
    public Iterator<Map.Entry<String, T>> iterator() {
      return new RemovingIterator<>(
          listing.iterator(),
          entry -> new WriteThroughEntry<>(map, entry),
          entry -> map.remove(entry.getKey()));
    }

    @Override
    public Spliterator<Map.Entry<String, T>> spliterator() {
      return Spliterators.spliteratorUnknownSize(
          iterator(), CHARACTERISTICS | Spliterator.DISTINCT);
    }

    @Override
    public int size() {
      return map.size();
    }

    @Override
    public boolean isEmpty() {
      return map.isEmpty();
    }

    @Override
    public void clear() {
      map.clear();
    }

    @Override
    public boolean contains(@Nullable Object other) {
      return other instanceof Map.Entry<?, ?> entry
          && entry.getValue() != null
          && Objects.deepEquals(map.get(entry.getKey()), entry.getValue());
    }

    @Override
    public boolean remove(@Nullable Object other) {
      return other instanceof Map.Entry<?, ?> entry && map.remove(entry.getKey(), entry.getValue());
    }
  }

  static final class Values<T> extends AbstractCollection<T> {
    private final Map<String, T> map;

    Values(Map<String, T> map) {
      this.map = map;
    }

    @Override
    public Iterator<T> iterator() {
      return new RemovingIterator<>(
          map.entrySet().iterator(), Map.Entry::getValue, entry -> map.remove(entry.getKey()));
    }

    @Override
    public Spliterator<T> spliterator() {
      return Spliterators.spliteratorUnknownSize(iterator(), CHARACTERISTICS);
    }

    @Override
    public int size() {
      return map.size();
    }

    @Override
    public boolean isEmpty() {
      return map.isEmpty();
    }

    @Override
    public void clear() {
      map.clear();
    }
  }

  private static final class WriteThroughEntry<T> extends AbstractMap.SimpleEntry<String, T> {
    private final Map<String, T> map;

    WriteThroughEntry(Map<String, T> map, Map.Entry<String, T> listed) {
      super(listed);
      this.map = map;
    }

    @Override
    public T setValue(T value) {
      map.put(getKey(), value);
      return super.setValue(value);
    }
  }

  private static final class RemovingIterator<L, E> implements Iterator<E> {
    private final Iterator<L> listing;
    private final Function<L, E> toElement;
    private final Consumer<L> remove;
    private @Nullable L last;

    RemovingIterator(Iterator<L> listing, Function<L, E> toElement, Consumer<L> remove) {
      this.listing = listing;
      this.toElement = toElement;
      this.remove = remove;
    }

    @Override
    public boolean hasNext() {
      return listing.hasNext();
    }

    @Override
    public E next() {
      last = listing.next();
      return toElement.apply(last);
    }

    @Override
    public void remove() {
      if (last == null) {
        throw new IllegalStateException("there is no element to remove");
      }
      remove.accept(last);
      last = null;
    }
  }
}
