package io.quorate.sim.run;

import io.quorate.checker.Models;
import io.quorate.checker.Op;
import io.quorate.client.AtomicRegister;
import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.Timeline;
import java.util.concurrent.CompletableFuture;

/** Plain atomic registers. Every write has a value of its own. */
final class RegisterWorkload implements Workload {
  private final Timeline timeline;
  private final NamePool names;
  private final CallHistory<Op, Object> callHistory;
  private long writes;

  RegisterWorkload(Timeline timeline) {
    this.timeline = timeline;
    this.names = NamePool.of(timeline, "register/");
    this.callHistory = new CallHistory<>(timeline, Models.register());
  }

  @Override
  public CompletableFuture<?> call(SimClient client, Quorate quorate) {
    String name = names.next();
    if (timeline.chance(0.7)) {
      return read(client, quorate, name);
    }
    long value = ++writes;
    return callHistory.record(
        client,
        Op.of("write", value).on(name),
        register(quorate, name).writeAsync(value),
        done -> null);
  }

  @Override
  public CompletableFuture<?> readAll(SimClient client, Quorate quorate) {
    return names.forEach(name -> read(client, quorate, name));
  }

  @Override
  public CallHistory<?, ?> callHistory() {
    return callHistory;
  }

  private CompletableFuture<?> read(SimClient client, Quorate quorate, String name) {
    return callHistory.record(
        client,
        Op.of("read").on(name),
        register(quorate, name).readAsync(),
        value -> value == 0 ? null : value);
  }

  private static AtomicRegister<Long> register(Quorate quorate, String name) {
    return quorate.register(name, 0L, Codecs.longs());
  }
}
