package io.quorate.sim.run;

import io.quorate.client.ClassicHandle;
import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.Timeline;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** Additions that return the total, on which a lost or doubled call shows at once. */
final class SumWorkload implements Workload {
  /** One way to keep a sum. Adding zero reads it. */
  private interface Sum {
    CompletableFuture<Long> add(SimClient client, Quorate quorate, String name, long delta);
  }

  private final Timeline timeline;
  private final NamePool names;
  private final Sum sum;
  private final boolean runsInGateways;
  private final CallHistory<SumModel.Add, Long> callHistory;
  private final Map<String, Integer> bitsUsed = new HashMap<>();

  private SumWorkload(Timeline timeline, String prefix, boolean runsInGateways, Sum sum) {
    this.runsInGateways = runsInGateways;
    this.timeline = timeline;
    this.names = NamePool.of(timeline, prefix);
    this.sum = sum;
    this.callHistory = new CallHistory<>(timeline, new SumModel(), SumModel::resolveUnknownAdds);
  }

  static Workload counters(Timeline timeline) {
    return new SumWorkload(
        timeline,
        "counter/",
        true,
        (client, quorate, name, delta) -> quorate.counter(name).addAsync(delta));
  }

  /** Sums in a user's type, whose operations run outside the event loop. */
  static Workload pipelinedObjects(Timeline timeline) {
    return new SumWorkload(
        timeline,
        "object/",
        true,
        (client, quorate, name, delta) -> {
          SharedObject<Long> object = quorate.object(name, 0L, Codecs.longs());
          return delta == 0
              ? object.readAsync()
              : object.invokeAsync(n -> Transition.to(n + delta, n + delta));
        });
  }

  /** Handles are mostly kept, and sometimes closed, so that their registers are recycled. */
  static Workload classicObjects(Timeline timeline) {
    Map<List<Object>, ClassicHandle<Long>> idle = new HashMap<>();
    return new SumWorkload(
        timeline,
        "classic/",
        false,
        (client, quorate, name, delta) -> {
          List<Object> owner = List.of(quorate, name);
          ClassicHandle<Long> handle =
              Objects.requireNonNullElseGet(
                  idle.remove(owner), () -> quorate.classicObject(name, 0L, Codecs.longs()));
          return client.spawn(
              () -> {
                try {
                  return handle.invoke(n -> Transition.to(n + delta, n + delta));
                } finally {
                  if (timeline.chance(0.2) || idle.putIfAbsent(owner, handle) != null) {
                    handle.close();
                  }
                }
              });
        });
  }

  @Override
  public CompletableFuture<?> call(SimClient client, Quorate quorate) {
    String name = names.next();
    boolean reads = timeline.chance(0.4) || bitsUsed.getOrDefault(name, 0) == Long.SIZE - 2;
    return add(
        client, quorate, name, reads ? 0 : 1L << (bitsUsed.merge(name, 1, Integer::sum) - 1));
  }

  @Override
  public CompletableFuture<?> readAll(SimClient client, Quorate quorate) {
    return names.forEach(name -> add(client, quorate, name, 0));
  }

  @Override
  public boolean runsInGateways() {
    return runsInGateways;
  }

  @Override
  public CallHistory<?, ?> callHistory() {
    return callHistory;
  }

  private CompletableFuture<?> add(SimClient client, Quorate quorate, String name, long delta) {

    return callHistory.record(
        client,
        new SumModel.Add(name, delta),
        sum.add(client, quorate, name, delta),
        total -> total);
  }
}
