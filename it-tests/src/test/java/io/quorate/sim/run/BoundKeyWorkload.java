package io.quorate.sim.run;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.NotHeldException;
import io.quorate.client.Quorate;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.Timeline;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Clients that bind keys to sessions and to a lock, which others break. A bound key must stay while
 * its lease is held, and must go some time after that. A key that was written again must stay.
 */
final class BoundKeyWorkload implements Workload {
  static final String SESSIONS = "bound/sessions/";

  private static final String KEYS = "bound/keys/";
  private static final String LOCK = "bound/lock";
  private static final long MILLI = MILLISECONDS.toNanos(1);
  private static final long POLL_NANOS = 500 * MILLI;
  private static final int MAX_POLLS = 240;

  /** One grant of a lease, and the key that its holder writes. */
  private record Binding(SimClient client, Lease lease, String key) {
    boolean hasEnded() {
      return !lease.isHeld() || !client.process().isAlive();
    }
  }

  private final Timeline timeline;
  private final CallHistory<String, Long> callHistory;
  private final LeaseChecker checker;
  private final long maxHoldNanos;
  private final Duration lease;

  /** Those whose keys have to go in the end. */
  private final List<Binding> bindings = new ArrayList<>();

  /** The keys whose write without a lease was acknowledged. */
  private final List<String> rewritten = new ArrayList<>();

  private final List<String> violations = new ArrayList<>();
  private int keys;
  private int readsWhileHeld;
  private int breaks;

  BoundKeyWorkload(World world) {
    timeline = world.timeline();
    callHistory = new CallHistory<>(timeline, new LeaseWorkload.RisingTokens());
    checker = new LeaseChecker(timeline);
    lease = Duration.ofMillis(LeaseWorkload.chooseLeaseMillis(world));
    maxHoldNanos = timeline.oneOf(List.of(100, 600)) * MILLI;
  }

  @Override
  public CompletableFuture<?> call(SimClient client, Quorate quorate) {
    if (timeline.chance(0.15)) {
      return quorate.catalog().deleteAsync(LOCK).thenAccept(held -> breaks += held ? 1 : 0);
    }
    if (timeline.chance(0.5)) {
      return quorate
          .sessionAsync(SESSIONS, lease)
          .thenCompose(got -> use(client, quorate, got, () -> {}));
    }
    LeaseChecker.Attempt attempt = checker.asked(client, LOCK, lease);
    Duration wait = Duration.ofNanos(timeline.logUniform(MILLI, 1000 * MILLI));
    var acquiring = quorate.lock(LOCK, lease).tryAcquireAsync(wait);
    return callHistory
        .record(client, LOCK, acquiring, got -> got.map(Lease::token).orElse(0L))
        .thenCompose(
            got -> {
              if (got.isEmpty()) {
                return CompletableFuture.completedFuture(null);
              }
              checker.granted(attempt, got.get(), 1);
              return use(client, quorate, got.get(), () -> checker.releasing(attempt));
            });
  }

  @Override
  public CompletableFuture<?> readAll(SimClient client, Quorate quorate) {
    List<String> ended = bindings.stream().filter(Binding::hasEnded).map(Binding::key).toList();
    return awaitGone(client, quorate.keyValue(), ended, MAX_POLLS);
  }

  @Override
  public CallHistory<?, ?> callHistory() {
    return callHistory;
  }

  @Override
  public void check() {
    checker.check();
    assertThat(violations).isEmpty();
  }

  int readsWhileHeld() {
    return readsWhileHeld;
  }

  int rewrites() {
    return rewritten.size();
  }

  int breaks() {
    return breaks;
  }

  /** Binds a key, reads it a while later, and lets go. It may then race the nodes for that key. */
  private CompletableFuture<Void> use(
      SimClient client, Quorate quorate, Lease held, Runnable onRelease) {
    KeyValue kv = quorate.keyValue();
    Binding binding = new Binding(client, held, KEYS + ++keys);
    bindings.add(binding);
    return kv.withLease(held)
        .putAsync(binding.key(), new byte[0])
        .thenCompose(version -> sleep(client, timeline.logUniform(MILLI, maxHoldNanos)))
        .thenCompose(slept -> kv.getAsync(binding.key()))
        .thenAccept(found -> checkRead(binding, found.isPresent()))
        .whenComplete(
            (done, failure) -> {
              onRelease.run();
              var unused = held.releaseAsync();
            })
        .thenCompose(done -> timeline.chance(0.4) ? rewrite(kv, binding) : sleep(client, 0))
        .exceptionallyCompose(
            failure ->
                CallHistory.causeOf(failure) instanceof NotHeldException
                    ? CompletableFuture.completedFuture(null)
                    : CompletableFuture.failedFuture(failure));
  }

  private void checkRead(Binding binding, boolean found) {
    if (binding.lease().isHeld()) {
      readsWhileHeld++;
      if (!found) {
        violations.add(binding.key() + " went while its " + binding.lease() + " was held");
      }
    }
  }

  private CompletableFuture<Void> rewrite(KeyValue kv, Binding binding) {
    bindings.remove(binding); // If the outcome is unknown, the key may stay or go.
    return sleep(binding.client(), timeline.logUniform(MILLI / 10, 300 * MILLI))
        .thenCompose(slept -> kv.putAsync(binding.key(), new byte[0]))
        .thenAccept(version -> rewritten.add(binding.key()));
  }

  /** Lists the keys until those that have ended are gone. Each listing has all rewritten ones. */
  private CompletableFuture<Void> awaitGone(
      SimClient client, KeyValue kv, List<String> ended, int polls) {
    List<String> kept = List.copyOf(rewritten);
    return list(kv, "", new HashSet<>())
        .thenCompose(
            listed -> {
              assertThat(kept).as("the keys that were written again").allMatch(listed::contains);
              List<String> left =
                  ended.stream().filter(listed::contains).filter(this::isStillBound).toList();
              assertThat(polls > 0 || left.isEmpty()).as("%s outlived their leases", left).isTrue();
              return left.isEmpty()
                  ? CompletableFuture.completedFuture(null)
                  : sleep(client, POLL_NANOS)
                      .thenCompose(slept -> awaitGone(client, kv, left, polls - 1));
            });
  }

  private boolean isStillBound(String key) {
    return bindings.stream().anyMatch(binding -> binding.key().equals(key));
  }

  private static CompletableFuture<Set<String>> list(KeyValue kv, String after, Set<String> found) {
    return kv.listAsync(KEYS, after, 1000)
        .thenCompose(
            page -> {
              page.entries().forEach(entry -> found.add(entry.key()));
              return page.next()
                  .map(next -> list(kv, next, found))
                  .orElse(CompletableFuture.completedFuture(found));
            });
  }

  private static CompletableFuture<Void> sleep(SimClient client, long nanos) {
    CompletableFuture<Void> slept = new CompletableFuture<>();
    client.process().schedule(nanos, () -> slept.complete(null));
    return slept;
  }
}
