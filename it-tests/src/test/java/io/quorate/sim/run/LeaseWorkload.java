package io.quorate.sim.run;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Model;
import io.quorate.client.Lease;
import io.quorate.client.NotHeldException;
import io.quorate.client.Quorate;
import io.quorate.client.internal.Client;
import io.quorate.client.internal.Protocols;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.lease.Errands;
import io.quorate.construction.internal.lease.LeaseType;
import io.quorate.construction.internal.lease.Line;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.Timeline;
import io.quorate.sim.world.Weather;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Clients that take locks, permits and leaderships, hold them for a while, and let go. */
final class LeaseWorkload implements Workload {
  private static final long MILLI = MILLISECONDS.toNanos(1);

  /** Enough for the slowest weather. */
  private static final Duration LONG = Duration.ofSeconds(30);

  private record Subject(String type, int permits) {
    String name() {
      return "lease/" + type;
    }
  }

  private final Timeline timeline;
  private final List<Subject> subjects = new ArrayList<>();
  private final Ledger<String, Long> ledger;
  private final LeaseAudit audit;
  private final long maxHoldNanos;

  /** Each bid has a length of its own, by which its claim is known in the line. */
  private int leaseMillis;

  LeaseWorkload(World world) {
    timeline = world.timeline();
    ledger = new Ledger<>(timeline, new RisingTokens());
    audit = new LeaseAudit(timeline);
    // Only a short lease is lost to the storm's faults, but it has to outlast a few round trips.
    Weather weather = world.weather();
    int shortest =
        (int) Math.max(100, 6 * (weather.maxSyncNanos + 2 * weather.maxLatencyNanos) / MILLI);
    leaseMillis = shortest * timeline.oneOf(List.of(1, 1, 3));
    maxHoldNanos = timeline.oneOf(List.of(5, 100, 600)) * MILLI;
    List<Subject> all =
        List.of(
            new Subject("lock", 1),
            new Subject("election", 1),
            new Subject("semaphore", timeline.oneOf(List.of(2, 3))));
    subjects.addAll(timeline.chance(0.25) ? all : List.of(timeline.oneOf(all)));
  }

  @Override
  public CompletableFuture<?> call(SimClient client, Quorate quorate) {
    Subject subject = timeline.oneOf(subjects);
    if (timeline.chance(0.3)) {
      return look(quorate, subject);
    }
    Duration wait =
        Duration.ofNanos(timeline.chance(0.2) ? 0 : timeline.between(MILLI, 5000 * MILLI));
    long holdNanos = timeline.between(1000, maxHoldNanos);
    return hold(client, quorate, subject, Duration.ofMillis(++leaseMillis), wait, holdNanos);
  }

  /** Whoever has died in the line, a patient client gets through. */
  @Override
  public CompletableFuture<?> readAll(SimClient client, Quorate quorate) {
    List<CompletableFuture<?>> calls = new ArrayList<>();
    for (Subject subject : subjects) {
      calls.add(
          hold(client, quorate, subject, LONG.plusMillis(++leaseMillis), LONG.multipliedBy(4), 0)
              .thenAccept(held -> assertThat(held).as("got %s", subject).isTrue()));
    }
    return CompletableFuture.allOf(calls.toArray(CompletableFuture<?>[]::new));
  }

  @Override
  public Ledger<?, ?> ledger() {
    return ledger;
  }

  @Override
  public void check() {
    audit.check();
  }

  LeaseAudit audit() {
    return audit;
  }

  private CompletableFuture<Boolean> hold(
      SimClient client,
      Quorate quorate,
      Subject subject,
      Duration lease,
      Duration wait,
      long nanos) {
    String name = subject.name();
    LeaseAudit.Entry entry = audit.asked(client, name, lease);
    CompletableFuture<Optional<Lease>> bid =
        switch (subject.type()) {
          case "lock" -> quorate.lock(name, lease).tryAcquireAsync(wait);
          case "semaphore" ->
              quorate.semaphore(name, subject.permits(), lease).tryAcquireAsync(wait);
          default ->
              quorate
                  .election(name, lease)
                  .campaignAsync(client.host(), wait)
                  .thenApply(got -> got.map(Lease.class::cast));
        };
    return ledger
        .record(client, name, bid, got -> got.map(Lease::token).orElse(0L))
        .thenCompose(
            got -> {
              if (got.isEmpty()) {
                return CompletableFuture.completedFuture(false);
              }
              audit.granted(entry, got.get(), subject.permits());
              CompletableFuture<Void> worked = new CompletableFuture<>();
              client.process().schedule(nanos, () -> worked.complete(null));
              return worked.thenCompose(done -> release(entry, got.get()));
            });
  }

  private CompletableFuture<Boolean> release(LeaseAudit.Entry entry, Lease lease) {
    audit.releasing(entry);
    return lease
        .releaseAsync()
        .thenApply(done -> true)
        .exceptionallyCompose(
            failure ->
                Ledger.causeOf(failure) instanceof NotHeldException
                    ? CompletableFuture.completedFuture(false)
                    : CompletableFuture.failedFuture(failure));
  }

  private CompletableFuture<?> look(Quorate quorate, Subject subject) {
    Protocols protocols = ((Client) quorate).protocols();
    Errands errands = new Errands(protocols.loop(), protocols.participant(), subject.name());
    CompletableFuture<Void> looked = new CompletableFuture<>();
    errands.run(
        LeaseType.read(subject.type()),
        LONG.toNanos(),
        outcome -> {
          if (outcome instanceof Outcome.Done<Line> done) {
            audit.saw(done.result());
          }
          looked.complete(null);
        });
    return looked;
  }

  /** Each grant, at some moment within its call, gets a token above all before it. */
  private static final class RisingTokens implements Model<Long, String, Long> {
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
