package io.quorate.construction.internal.loop;

import java.util.AbstractMap;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A map for one thread that drops its oldest keys beyond a weight. It keeps no count of hits: on
 * the path of every call, that costs more cache misses than reading a busy key again now and then.
 */
public final class FifoCache<K, V> extends AbstractMap<K, V> {
  private final Map<K, V> entries = new LinkedHashMap<>();
  private final long maxWeight;
  private final ToIntBiFunction<K, V> weigher;
  private long weight;

  /** An entry's weight must never change. */
  public FifoCache(long maxWeight, ToIntBiFunction<K, V> weigher) {
    this.maxWeight = maxWeight;
    this.weigher = weigher;
  }

  @Override
  public @Nullable V get(@Nullable Object key) {
    return entries.get(key);
  }

  @Override
  public @Nullable V put(K key, V value) {
    V old = entries.put(key, value);
    weight += weigher.applyAsInt(key, value) - (old == null ? 0 : weigher.applyAsInt(key, old));
    while (weight > maxWeight) {
      remove(entries.keySet().iterator().next());
    }
    return old;
  }

  @Override
  @SuppressWarnings("unchecked") // Only a K can have been found.
  public @Nullable V remove(@Nullable Object key) {
    V old = entries.remove(key);
    weight -= old == null ? 0 : weigher.applyAsInt((K) key, old);
    return old;
  }

  @Override
  public Set<Entry<K, V>> entrySet() {
    return Collections.unmodifiableMap(entries).entrySet();
  }
}
