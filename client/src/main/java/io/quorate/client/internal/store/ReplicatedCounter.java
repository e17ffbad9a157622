package io.quorate.client.internal.store;

import io.quorate.client.Codecs;
import io.quorate.client.Counter;
import io.quorate.client.KeyValue;
import io.quorate.client.ObjectStore;
import io.quorate.construction.internal.object.TypeFilter;
import io.quorate.construction.internal.type.counter.CounterType;
import java.util.concurrent.CompletableFuture;

/** A handle on a replicated counter. */
public record ReplicatedCounter(ObjectAccess access, String name) implements Counter {
  @Override
  public long add(long delta) {
    return access.invoke(name, 0, new CounterType.Add(delta));
  }

  @Override
  public CompletableFuture<Long> addAsync(long delta) {
    return access.invokeAsync(name, 0, new CounterType.Add(delta));
  }

  @Override
  public long get() {
    return add(0);
  }

  @Override
  public CompletableFuture<Long> getAsync() {
    return addAsync(0);
  }

  @Override
  public boolean delete() {
    return totals().delete(name);
  }

  @Override
  public CompletableFuture<Boolean> deleteAsync() {
    return totals().deleteAsync(name);
  }

  @Override
  public KeyValue.Watch watch(ObjectStore.Listener<Long> listener) {
    return totals().watch(name, listener);
  }

  /** A counter's state is its total, in the eight bytes that this codec reads. */
  private ObjectStore<Long> totals() {
    return new ReplicatedObjectStore<>(
        new TypedStore(access, TypeFilter.exactly(CounterType.NAME)), Codecs.longs());
  }
}
