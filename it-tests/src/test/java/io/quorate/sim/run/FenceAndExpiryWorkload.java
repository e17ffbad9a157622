package io.quorate.sim.run;

import static io.quorate.sim.run.FenceAndExpiryModel.ABSENT;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.Codecs;
import io.quorate.client.KeyValue;
import io.quorate.client.NotHeldException;
import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import io.quorate.primitives.Codec;
import io.quorate.sim.run.FenceAndExpiryModel.Answer;
import io.quorate.sim.run.FenceAndExpiryModel.Input;
import io.quorate.sim.run.FenceAndExpiryModel.Kind;
import io.quorate.sim.run.FenceAndExpiryModel.Output;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.Timeline;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Writes with rising and with stale fencing tokens, to keys that expire within the run or much
 * later.
 */
final class FenceAndExpiryWorkload implements Workload {
  private static final Codec<Long> VALUES = Codecs.longs();
  private static final long MILLI = MILLISECONDS.toNanos(1);

  private final Timeline timeline;
  private final NamePool names;
  private final CallHistory<Input, Output> callHistory;
  private final double guarded;
  private final double expiring;
  private long newestToken = 3;
  private long writes;

  FenceAndExpiryWorkload(World world) {
    this.timeline = world.timeline();
    this.names = NamePool.of(timeline, "fenced/");
    this.callHistory =
        new CallHistory<>(
            timeline, new FenceAndExpiryModel(), FenceAndExpiryModel::withFailedCreates);
    this.guarded = timeline.oneOf(List.of(0.0, 0.7, 1.0));
    this.expiring = guarded == 0 ? 0.9 : timeline.oneOf(List.of(0.0, 0.7));
  }

  @Override
  public CompletableFuture<?> call(SimClient client, Quorate quorate) {
    Kind kind = timeline.chance(0.3) ? Kind.GET : timeline.oneOf(List.of(Kind.values()));
    if (kind == Kind.GET) {
      return get(client, quorate, names.next());
    }
    long token = timeline.chance(guarded) ? nextToken() : 0;
    Input input = new Input(kind, names.next(), token, ++writes, timeline.chance(expiring));
    CompletableFuture<Output> answered =
        write(quorate.keyValue(), input)
            .exceptionallyCompose(
                failure ->
                    CallHistory.causeOf(failure) instanceof NotHeldException
                        ? CompletableFuture.completedFuture(Output.of(Answer.REFUSED))
                        : CompletableFuture.failedFuture(failure));
    return callHistory.record(client, input, answered, output -> output);
  }

  @Override
  public CompletableFuture<?> readAll(SimClient client, Quorate quorate) {
    return names.forEach(key -> get(client, quorate, key));
  }

  @Override
  public CallHistory<Input, Output> callHistory() {
    return callHistory;
  }

  private long nextToken() {
    return timeline.chance(0.3) ? ++newestToken : newestToken - timeline.random().nextInt(3);
  }

  private CompletableFuture<Output> write(KeyValue plain, Input input) {
    // Only a clock that is hours ahead finds the longest of these expired.
    Duration ttl =
        timeline.chance(0.2)
            ? Duration.ofMinutes(10)
            : Duration.ofNanos(timeline.logUniform(MILLI, 200 * MILLI));
    KeyValue guard = input.token() == 0 ? plain : plain.withFencingToken(input.token());
    KeyValue kv = input.expires() ? guard.withTtl(ttl) : guard;
    String key = input.key();
    byte[] value = VALUES.encode(input.value());
    return switch (input.kind()) {
      case PUT -> kv.putAsync(key, value).thenApply(version -> Output.of(Answer.WRITTEN));
      case CREATE ->
          kv.compareAndSetAsync(key, 0, value).thenApply(cas -> Output.found(!cas.succeeded()));
      case RENEW -> kv.renewAsync(key, ttl).thenApply(version -> Output.found(version.isPresent()));
      case DELETE -> kv.deleteAsync(key).thenApply(Output::found);
      case GET -> throw new IllegalArgumentException("not a write");
    };
  }

  private CompletableFuture<?> get(SimClient client, Quorate quorate, String key) {
    return callHistory.record(
        client,
        new Input(Kind.GET, key, 0, ABSENT, false),
        quorate.keyValue().getAsync(key),
        found -> found.map(FenceAndExpiryWorkload::shown).orElse(Output.found(false)));
  }

  private static Output shown(Versioned found) {
    return new Output(Answer.FOUND, VALUES.decode(found.value()), found.expiresAt().isPresent());
  }
}
