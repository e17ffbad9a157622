package io.quorate.client.internal.object;

import io.quorate.client.Counter;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.construction.internal.type.counter.CounterType;
import java.util.concurrent.CompletableFuture;

/** A handle on a replicated counter. */
public record ReplicatedCounter(CallExecutor executor, ClientContext context, String name)
    implements Counter {
  @Override
  public long add(long delta) {
    return executor.sync(context.invoke(name, new CounterType.Add(delta)));
  }

  @Override
  public CompletableFuture<Long> addAsync(long delta) {
    return executor.async(context.invoke(name, new CounterType.Add(delta)));
  }

  @Override
  public long get() {
    return executor.sync(context.invoke(name, new CounterType.Add(0)));
  }

  @Override
  public CompletableFuture<Long> getAsync() {
    return executor.async(context.invoke(name, new CounterType.Add(0)));
  }
}
