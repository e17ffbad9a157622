package io.quorate.client.internal;

import io.quorate.client.Counter;
import io.quorate.construction.internal.types.CounterType;
import java.util.concurrent.CompletableFuture;

/** A handle on a replicated counter. */
record ClusterCounter(Caller caller, Protocols protocols, String name) implements Counter {
  @Override
  public long add(long delta) {
    return caller.sync(protocols.invoke(name, CounterType.add(delta)));
  }

  @Override
  public CompletableFuture<Long> addAsync(long delta) {
    return caller.async(protocols.invoke(name, CounterType.add(delta)));
  }

  @Override
  public long get() {
    return caller.sync(protocols.invoke(name, CounterType.get()));
  }

  @Override
  public CompletableFuture<Long> getAsync() {
    return caller.async(protocols.invoke(name, CounterType.get()));
  }
}
