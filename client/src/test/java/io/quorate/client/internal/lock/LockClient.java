package io.quorate.client.internal.lock;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.FakeCluster;
import io.quorate.client.internal.FakeCluster.TestCall;
import io.quorate.construction.internal.type.semaphore.LeaseEntry;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A client of one lock, whose leases last a second and whose timeout is 300 ms. */
final class LockClient {
  static final String NAME = "lock";
  static final LeaseSpec SPEC = LeaseSpec.lock(Duration.ofSeconds(1));

  /** An acquire that has started. */
  record Acquire(AcquireAttempt<LeaseKeepAlive> attempt, TestCall<Optional<LeaseKeepAlive>> user) {}

  final FakeCluster.Connection connection;
  final LeaseManager leases;

  /** The reason for each loss of a lease, and the task that waits for the holder's callbacks. */
  final Map<String, Runnable> losses = new LinkedHashMap<>();

  private final FakeCluster cluster;

  LockClient(FakeCluster cluster) {
    this.cluster = cluster;
    this.connection = cluster.connect();
    this.leases =
        new LeaseManager(
            cluster, connection.participant, connection, connection.cleanups, () -> "no answer");
  }

  static List<LeaseEntry> entries(FakeCluster cluster) {
    return requireNonNull(SemaphoreState.of(cluster.stateOf(NAME))).entries();
  }

  Acquire acquire(long waitMillis) {
    return acquire(SPEC, 0, waitMillis);
  }

  Acquire acquire(LeaseSpec spec, long id, long waitMillis) {
    AcquireRequest request =
        new AcquireRequest(
            NAME, spec, id, MILLISECONDS.toNanos(waitMillis), MILLISECONDS.toNanos(300));
    TestCall<Optional<LeaseKeepAlive>> user = new TestCall<>();
    return new Acquire(
        leases.acquire(request, user.call, grant -> leases.keepAlive(NAME, grant, losses::put)),
        user);
  }

  /** Acquires the lock, which has to be free. */
  LeaseKeepAlive hold() {
    Acquire acquire = acquire(0);
    cluster.run(10);
    return acquire.user().result().orElseThrow();
  }

  static TestCall<Boolean> release(LeaseKeepAlive lease) {
    TestCall<Boolean> user = new TestCall<>();
    lease.release(user.call);
    return user;
  }
}
