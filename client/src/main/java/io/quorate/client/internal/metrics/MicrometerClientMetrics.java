package io.quorate.client.internal.metrics;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.call.Outcome;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.LongStream;

/**
 * Records a client's metrics in Micrometer. All meters are registered at the start, so a call looks
 * nothing up in the registry.
 */
public final class MicrometerClientMetrics implements ClientMetrics {
  private static final double[] ROUND_TRIP_BUCKETS = {1, 2, 3, 4, 8, 16};
  private static final double[] BATCH_BUCKETS = {1, 4, 16, 64, 256, 1024};

  private final MeterRegistry registry;
  private final Tags tags;
  private final Map<Kind, CallMeters> calls = new EnumMap<>(Kind.class);
  private final Map<Kind, DistributionSummary> roundTrips = new EnumMap<>(Kind.class);
  private final Map<Kind, DistributionSummary> batchSizes = new EnumMap<>(Kind.class);
  private final Counter warm;
  private final Counter cold;
  private final Counter lost;
  private final Counter helped;
  private final Counter direct;
  private final Counter takeOvers;
  private final Timer turnWait;
  private final MemberGauges members;

  private MicrometerClientMetrics(MeterRegistry registry, Tags tags) {
    this.registry = registry;
    this.tags = tags;
    for (Kind kind : Kind.values()) {
      calls.put(kind, new CallMeters(kind));
    }
    for (Kind kind : List.of(Kind.READ, Kind.UPDATE, Kind.REGISTER_READ, Kind.REGISTER_WRITE)) {
      String help = "Round trips to a majority. Calls that combine count once";
      roundTrips.put(kind, summary("quorate.round.trips", help, kind, ROUND_TRIP_BUCKETS));
    }
    for (Kind kind : List.of(Kind.READ, Kind.UPDATE)) {
      String help = "Calls on one object that were answered together";
      batchSizes.put(kind, summary("quorate.batch.size", help, kind, BATCH_BUCKETS));
    }
    String updates = "Batches of updates. A warm one took one round trip, under a kept ticket";
    warm = counter("quorate.updates", updates, Tags.of("ticket", "warm"));
    cold = counter("quorate.updates", updates, Tags.of("ticket", "cold"));
    lost = counter("quorate.rounds.lost", "Rounds lost to another participant", Tags.empty());
    String routed = "Operations on objects that were answered, by the way that they took";
    helped = counter("quorate.routed", routed, Tags.of("route", "helper"));
    direct = counter("quorate.routed", routed, Tags.of("route", "direct"));
    takeOvers = counter("quorate.takeovers", "Batches whose helper fell silent", Tags.empty());
    turnWait =
        Timer.builder("quorate.turn.wait")
            .description("The time from asking a helper for a turn to getting it")
            .tags(tags)
            .serviceLevelObjectives(latencyBuckets())
            .register(registry);
    members = new MemberGauges(registry, tags);
  }

  /**
   * Registers the meters.
   *
   * @param tags keys and values in turn
   */
  public static ClientMetrics on(Object registry, String... tags) {
    if (!(registry instanceof MeterRegistry checked)) {
      throw new IllegalArgumentException(
          "a " + registry.getClass().getName() + " is no MeterRegistry of Micrometer");
    }
    if (tags.length % 2 != 0) {
      throw new IllegalArgumentException("the last tag has a key, and no value");
    }
    return new MicrometerClientMetrics(checked, Tags.of(tags));
  }

  /** The buckets reach from the time of a fast disk's sync to twice the default timeout. */
  public static Duration[] latencyBuckets() {
    return LongStream.of(100, 1_000, 10_000, 100_000, 1_000_000)
        .flatMap(micros -> LongStream.of(micros * 5 / 2, micros * 5, micros * 10))
        .mapToObj(micros -> Duration.ofNanos(1000 * micros))
        .toArray(Duration[]::new);
  }

  @Override
  public void onCallEnded(Kind kind, Outcome<?> outcome, long nanos) {
    CallMeters meters = requireNonNull(calls.get(kind));
    meters.latency.record(nanos, NANOSECONDS);
    meters.counterOf(outcome).increment();
  }

  @Override
  public void onBatchCompleted(Kind kind, int calls, int roundTrips) {
    onRegisterAccessed(kind, roundTrips);
    requireNonNull(batchSizes.get(kind)).record(calls);
    if (kind == Kind.UPDATE) {
      (roundTrips == 1 ? warm : cold).increment();
    }
  }

  @Override
  public void onRegisterAccessed(Kind kind, int roundTrips) {
    requireNonNull(this.roundTrips.get(kind)).record(roundTrips);
  }

  @Override
  public void onCallsRouted(int calls, boolean byHelper) {
    (byHelper ? helped : direct).increment(calls);
  }

  @Override
  public void onTakeOver() {
    takeOvers.increment();
  }

  @Override
  public void onTurnGranted(long waitNanos) {
    turnWait.record(waitNanos, NANOSECONDS);
  }

  @Override
  public void onRoundLost() {
    lost.increment();
  }

  @Override
  public void onMembers(Map<String, Boolean> up) {
    members.show(up);
  }

  private Counter counter(String name, String help, Tags own) {
    return Counter.builder(name).description(help).tags(tags.and(own)).register(registry);
  }

  private DistributionSummary summary(String name, String help, Kind kind, double[] buckets) {
    return DistributionSummary.builder(name)
        .description(help)
        .tags(tags.and(tagOf(kind)))
        .serviceLevelObjectives(buckets)
        .register(registry);
  }

  private static Tags tagOf(Kind kind) {
    return Tags.of("operation", kind.name().toLowerCase(Locale.ROOT));
  }

  private final class CallMeters {
    final Timer latency;
    final Counter done;
    final Counter threw;
    final Counter denied;
    final Counter notApplied;
    final Counter unknown;

    CallMeters(Kind kind) {
      latency =
          Timer.builder("quorate.call.duration")
              .description("The time from a call's start to its outcome")
              .tags(tags.and(tagOf(kind)))
              .serviceLevelObjectives(latencyBuckets())
              .register(registry);
      done = outcome(kind, "done");
      threw = outcome(kind, "threw");
      denied = outcome(kind, "denied");
      notApplied = outcome(kind, "not_applied");
      unknown = outcome(kind, "unknown");
    }

    Counter counterOf(Outcome<?> outcome) {
      return outcome.isSuccess() ? done : counterOf(((Outcome.Failure<?>) outcome).kind());
    }

    private Counter counterOf(Outcome.Failure.Kind failure) {
      return switch (failure) {
        case THROWN -> threw;
        case DENIED -> denied;
        case NOT_APPLIED -> notApplied;
        case UNKNOWN -> unknown;
      };
    }

    private Counter outcome(Kind kind, String outcome) {
      return counter("quorate.calls", "Calls that ended", tagOf(kind).and("outcome", outcome));
    }
  }
}
