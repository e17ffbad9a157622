package io.quorate.sim.run;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Model;
import io.quorate.client.Lease;
import io.quorate.client.NotHeldException;
import io.quorate.client.Quorate;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimConditions;
import io.quorate.sim.world.Timeline;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Clients that take locks, permits and leaderships, hold them for a while, and let go. */
final class LeaseWorkload implements Workload {
  private static final long MILLI = MILLISECONDS.toNanos(1);

  /** Long enough for the slowest network and disks. */
  private static final Duration LONG = Duration.ofSeconds(30);

  private record LeasedObject(String type, int permits) {
    String name() {
      return "lease/" + type;
    }
  }

  private final Timeline timeline;
  private final List<LeasedObject> objects = new ArrayList<>();
  private final CallHistory<String, Long> callHistory;
  private final LeaseChecker checker;
  private final long maxHoldNanos;

  /** Each attempt gets a different lease length, by which the checker recognises its entry. */
  private int leaseMillis;

  LeaseWorkload(World world) {
    timeline = world.timeline();
    callHistory = new CallHistory<>(timeline, new RisingTokens());
    checker = new LeaseChecker(timeline);
    leaseMillis = chooseLeaseMillis(world);
    maxHoldNanos = timeline.oneOf(List.of(5, 100, 600)) * MILLI;
    List<LeasedObject> all =
        List.of(
            new LeasedObject("lock", 1),
            new LeasedObject("election", 1),
            new LeasedObject("semaphore", timeline.oneOf(List.of(2, 3))));
    objects.addAll(timeline.chance(0.25) ? all : List.of(timeline.oneOf(all)));
  }

  /** Only a short lease is lost to the injected faults, but it has to outlast a few round trips. */
  static int chooseLeaseMillis(World world) {
    SimConditions conditions = world.conditions();
    long roundTrip =
        conditions.maxSyncNanos + 2 * conditions.maxLatencyNanos + conditions.maxDistanceNanos;
    int shortest = (int) Math.max(100, 6 * roundTrip / MILLI);
    return shortest * world.timeline().oneOf(List.of(1, 1, 3));
  }

  @Override
  public CompletableFuture<?> call(SimClient client, Quorate quorate) {
    LeasedObject object = timeline.oneOf(objects);
    if (timeline.chance(0.3)) {
      return observeState(quorate, object);
    }
    Duration wait =
        Duration.ofNanos(timeline.chance(0.2) ? 0 : timeline.logUniform(MILLI, 5000 * MILLI));
    long holdNanos = timeline.logUniform(1000, maxHoldNanos);
    return hold(client, quorate, object, Duration.ofMillis(++leaseMillis), wait, holdNanos);
  }

  /**
   * A client that waits long enough must get each object, whichever holders and waiters have died.
   */
  @Override
  public CompletableFuture<?> readAll(SimClient client, Quorate quorate) {
    List<CompletableFuture<?>> calls = new ArrayList<>();
    for (LeasedObject object : objects) {
      calls.add(
          hold(client, quorate, object, LONG.plusMillis(++leaseMillis), LONG.multipliedBy(4), 0)
              .thenAccept(held -> assertThat(held).as("got %s", object).isTrue()));
    }
    return CompletableFuture.allOf(calls.toArray(CompletableFuture<?>[]::new));
  }

  @Override
  public CallHistory<?, ?> callHistory() {
    return callHistory;
  }

  @Override
  public void check() {
    checker.check();
  }

  LeaseChecker checker() {
    return checker;
  }

  private CompletableFuture<Boolean> hold(
      SimClient client,
      Quorate quorate,
      LeasedObject object,
      Duration lease,
      Duration wait,
      long nanos) {
    String name = object.name();
    LeaseChecker.Attempt attempt = checker.asked(client, name, lease);
    CompletableFuture<Optional<Lease>> acquiring =
        switch (object.type()) {
          case "lock" -> quorate.lock(name, lease).tryAcquireAsync(wait);
          case "semaphore" ->
              quorate.semaphore(name, object.permits(), lease).tryAcquireAsync(wait);
          default ->
              quorate
                  .election(name, lease)
                  .campaignAsync(client.host(), wait)
                  .thenApply(got -> got.map(Lease.class::cast));
        };
    return callHistory
        .record(client, name, acquiring, got -> got.map(Lease::token).orElse(0L))
        .thenCompose(
            got -> {
              if (got.isEmpty()) {
                return CompletableFuture.completedFuture(false);
              }
              checker.granted(attempt, got.get(), object.permits());
              CompletableFuture<Void> worked = new CompletableFuture<>();
              client.process().schedule(nanos, () -> worked.complete(null));
              return worked.thenCompose(done -> release(attempt, got.get()));
            });
  }

  private CompletableFuture<Boolean> release(LeaseChecker.Attempt attempt, Lease lease) {
    checker.releasing(attempt);
    return lease
        .releaseAsync()
        .thenApply(done -> true)
        .exceptionallyCompose(
            failure ->
                CallHistory.causeOf(failure) instanceof NotHeldException
                    ? CompletableFuture.completedFuture(false)
                    : CompletableFuture.failedFuture(failure));
  }

  private CompletableFuture<?> observeState(Quorate quorate, LeasedObject object) {
    ClientContext context = ((QuorateClient) quorate).context();
    BackgroundCalls backgroundCalls = context.backgroundCalls();
    CompletableFuture<Void> observed = new CompletableFuture<>();
    backgroundCalls.run(
        object.name(),
        new SemaphoreCommand.Read(object.type()),
        LONG.toNanos(),
        outcome -> {
          if (outcome instanceof Outcome.Success<SemaphoreState> done) {
            checker.observe(done.result());
          }
          observed.complete(null);
        });
    return observed;
  }

  /** The model of fencing tokens: each grant gets a token above those of all earlier grants. */
  static final class RisingTokens implements Model<Long, String, Long> {
    @Override
    public Long initial() {
      return 0L;
    }

    @Override
    public Optional<Long> step(Long highest, String name, Long token) {
      return isTooLate(highest, name, token)
          ? Optional.empty()
          : Optional.of(Math.max(highest, token));
    }

    @Override
    public Long stepUnknown(Long highest, String name) {
      return highest;
    }

    @Override
    public Object key(String name) {
      return name;
    }

    @Override
    public boolean isReadOnly(String name, Long token) {
      return token != null && token == 0;
    }

    @Override
    public boolean isTooLate(Long highest, String name, Long token) {
      return token != null && token != 0 && token <= highest;
    }
  }
}
