package io.quorate.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.quorate.client.Lease;
import io.quorate.client.Lock;
import io.quorate.client.Quorate;
import io.quorate.client.QuorateException;
import io.quorate.client.internal.QuorateClient;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import io.quorate.proto.v1.ElectionCampaignRequest;
import io.quorate.proto.v1.ElectionLeaderRequest;
import io.quorate.proto.v1.ElectionObserveRequest;
import io.quorate.proto.v1.HeldLease;
import io.quorate.proto.v1.LeaseOptions;
import io.quorate.proto.v1.LeaseReleaseRequest;
import io.quorate.proto.v1.LeaseRenewRequest;
import io.quorate.proto.v1.LockAcquireRequest;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.proto.v1.SemaphoreAcquireRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Leases on real threads, and through the gateway. */
class LeasesTest extends SharedCluster {
  /** No lease of this length runs out during a test. */
  private static final Duration LONG = Duration.ofHours(1);

  private static final LeaseOptions TRY =
      LeaseOptions.newBuilder().setLeaseMs(LONG.toMillis()).build();
  private static final LeaseOptions WAIT = TRY.toBuilder().setWaitMs(TIMEOUT.toMillis()).build();

  private final List<ManagedChannel> channels = new ArrayList<>();

  @AfterEach
  void closeChannels() {
    channels.forEach(ManagedChannel::shutdownNow);
    channels.clear();
  }

  @Test
  void threadsOfSeveralClientsTakeTurns() {
    List<Long> tokens = new ArrayList<>(); // Only the lock protects this from concurrent updates.
    ExecutorService threads = Executors.newCachedThreadPool();
    try (Quorate other = connect()) {
      Stream.of(quorate, quorate, other, other)
          .map(
              client ->
                  CompletableFuture.runAsync(
                      () -> {
                        for (int turn = 0; turn < 20; turn++) {
                          try (Lease lease = client.lock("turns", LONG).acquire()) {
                            tokens.add(lease.token());
                          }
                        }
                      },
                      threads))
          .toList()
          .forEach(CompletableFuture::join);
    } finally {
      threads.shutdownNow();
    }
    assertThat(tokens).hasSize(80).isSorted().doesNotHaveDuplicates();
  }

  @Test
  void interruptedWaiterLeavesTheLine() {
    Lock lock = quorate.lock("interrupted", LONG);
    Lease held = lock.acquire();
    CompletableFuture<Lease> acquiring = new CompletableFuture<>();
    Thread waiter = new Thread(() -> acquiring.completeAsync(lock::acquire, Runnable::run));
    waiter.start();
    awaitEntries("interrupted", 2);
    waiter.interrupt();
    assertThatThrownBy(acquiring::join)
        .hasCauseInstanceOf(QuorateException.class)
        .hasMessageContaining("interrupted");
    awaitEntries("interrupted", 1);
    held.release();
  }

  @Test
  void blockedCallbacksHoldUpNeitherRenewalsNorTheNewsOfALoss() {
    CountDownLatch end = new CountDownLatch(1);
    try (Quorate client = connect()) {
      Lease lease = client.lock("busy", Duration.ofSeconds(4)).acquire();
      long id = stateOf("busy").entries().get(0).id();
      client.election("busy/observed").observe(leader -> await(end));
      long version = stateOf("busy").version();
      awaitState("busy", state -> state.version() > version);

      objects(0).leaseRelease(release("busy", id));
      assertThat(lease.lost()).succeedsWithin(TIMEOUT);
      assertThat(lease.isHeld()).isFalse();
      end.countDown();
    }
  }

  @Test
  void gatewaysAndTheSdkShareALock() {
    Lease first = quorate.lock("shared", LONG).acquire();
    assertThat(objects(0).lockAcquire(acquire("shared", TRY)).hasLease()).isFalse();
    var waiting =
        CompletableFuture.supplyAsync(() -> objects(0).lockAcquire(acquire("shared", WAIT)));
    awaitEntries("shared", 2);
    first.release();
    HeldLease held = waiting.join().getLease();
    assertThat(held.getToken()).isGreaterThan(first.token());

    var renew = LeaseRenewRequest.newBuilder().setName("shared").setLeaseId(held.getLeaseId());
    assertThat(objects(1).leaseRenew(renew.setToken(held.getToken()).build()).getLease())
        .isEqualTo(held.toBuilder().setValidForMs(LONG.toMillis() * 4 / 5).build());
    failsWith(
        Status.ABORTED,
        "not held",
        () -> objects(1).leaseRenew(renew.setToken(first.token()).build()));
    failsWith(
        Status.ABORTED,
        "not held",
        () -> objects(2).leaseRelease(release("shared", held.getLeaseId() + 1)));
    objects(2).leaseRelease(release("shared", held.getLeaseId()));
    assertThat(quorate.keyValue().get("shared")).isEmpty();
  }

  @Test
  void gatewayDoesNotRenewForItsCaller() {
    objects(0).lockAcquire(acquire("unrenewed", WAIT.toBuilder().setLeaseMs(1000).build()));
    assertThat(quorate.lock("unrenewed").tryAcquire(TIMEOUT)).isPresent();
  }

  @Test
  void callersOwnIdKeepsItsPlaceAcrossCallsAndNodes() {
    Lease first = quorate.lock("own-id", LONG).acquire();
    var request = acquire("own-id", TRY.toBuilder().setWaitMs(1).setLeaseId(-7).build());
    assertThat(objects(0).lockAcquire(request).hasLease()).isFalse();
    var later = quorate.lock("own-id", LONG).acquireAsync();
    awaitEntries("own-id", 3);
    first.release();
    long token = objects(1).lockAcquire(request).getLease().getToken();
    assertThat(token).isGreaterThan(first.token());
    assertThat(objects(2).lockAcquire(request).getLease().getToken()).isEqualTo(token);
    var renew = LeaseRenewRequest.newBuilder().setName("own-id").setLeaseId(-7).setToken(token);
    assertThat(objects(1).leaseRenew(renew.build()).getLease().getLeaseId()).isEqualTo(-7);
    objects(0).leaseRelease(release("own-id", -7));
    later.join().release();
  }

  @Test
  void callerThatHangsUpLeavesTheLine() {
    Lease held = quorate.lock("hung-up", LONG).acquire();
    var call =
        ObjectsGrpc.newFutureStub(channel(0))
            .withDeadlineAfter(LONG)
            .lockAcquire(acquire("hung-up", WAIT));
    awaitEntries("hung-up", 2);
    call.cancel(true);
    awaitEntries("hung-up", 1);
    held.release();
  }

  @Test
  void gatewayServesElectionsAndSemaphores() {
    var news = objects(0).electionObserve(ElectionObserveRequest.newBuilder().setName("e").build());
    assertThat(news.next().hasLeader()).isFalse();
    var campaign = ElectionCampaignRequest.newBuilder().setName("e").setValue("me").setOptions(TRY);
    HeldLease lead = objects(1).electionCampaign(campaign.build()).getLease();
    var leader =
        objects(2)
            .electionLeader(ElectionLeaderRequest.newBuilder().setName("e").build())
            .getLeader();
    assertThat(leader.getValue()).isEqualTo("me");
    assertThat(leader.getToken()).isEqualTo(lead.getToken());
    assertThat(news.next().getLeader()).isEqualTo(leader);
    objects(1).leaseRelease(release("e", lead.getLeaseId()));
    assertThat(news.next().hasLeader()).isFalse();

    var permit =
        SemaphoreAcquireRequest.newBuilder().setName("s").setPermits(2).setOptions(TRY).build();
    assertThat(IntStream.range(0, 3).mapToObj(i -> objects(i).semaphoreAcquire(permit).hasLease()))
        .containsExactly(true, true, false);
    failsWith(
        Status.FAILED_PRECONDITION,
        "semaphore, not lock",
        () -> objects(0).lockAcquire(acquire("s", TRY)));
    failsWith(
        Status.FAILED_PRECONDITION,
        "semaphore, not election",
        () ->
            objects(0)
                .electionObserve(ElectionObserveRequest.newBuilder().setName("s").build())
                .next());
  }

  @Test
  void gatewayRefusesAbsurdLeasesAndAcceptsAnyWait() {
    var objects = objects(0);
    for (long millis : List.of(0L, -1L, Long.MAX_VALUE, Long.MIN_VALUE)) {
      var request = acquire("absurd", TRY.toBuilder().setLeaseMs(millis).build());
      failsWith(Status.INVALID_ARGUMENT, "the lease must be", () -> objects.lockAcquire(request));
    }
    for (long millis : List.of(-1L, Long.MAX_VALUE)) {
      var request = acquire("wait/" + millis, TRY.toBuilder().setWaitMs(millis).build());
      assertThat(objects.lockAcquire(request).hasLease()).isTrue();
    }
  }

  private static void failsWith(Status status, String cause, Runnable call) {
    assertThatThrownBy(call::run)
        .hasMessageStartingWith(status.getCode().name())
        .hasMessageContaining(cause);
  }

  private static LockAcquireRequest acquire(String name, LeaseOptions options) {
    return LockAcquireRequest.newBuilder().setName(name).setOptions(options).build();
  }

  private static LeaseReleaseRequest release(String name, long id) {
    return LeaseReleaseRequest.newBuilder().setName(name).setLeaseId(id).build();
  }

  private void awaitEntries(String name, int count) {
    awaitState(name, state -> state.entries().size() == count);
  }

  private void awaitState(String name, Predicate<SemaphoreState> condition) {
    long end = System.nanoTime() + TIMEOUT.toNanos() / 2; // The gateway's wait would end by itself.
    while (!condition.test(stateOf(name))) {
      assertThat(end - System.nanoTime()).as("the time left to wait for %s", name).isPositive();
      LockSupport.parkNanos(5_000_000);
    }
  }

  private SemaphoreState stateOf(String name) {
    var context = ((QuorateClient) quorate).context();
    CompletableFuture<Outcome<SemaphoreState>> read = new CompletableFuture<>();
    context
        .loop()
        .execute(
            () ->
                context
                    .backgroundCalls()
                    .run(
                        name,
                        new SemaphoreCommand.Read("lock"),
                        TIMEOUT.toNanos(),
                        read::complete));
    return ((Outcome.Success<SemaphoreState>) read.join()).result();
  }

  private ObjectsGrpc.ObjectsBlockingStub objects(int node) {
    return ObjectsGrpc.newBlockingStub(channel(node)).withDeadlineAfter(TIMEOUT);
  }

  private synchronized ManagedChannel channel(int node) {
    ManagedChannel channel =
        Grpc.newChannelBuilder(cluster.endpoint(node), InsecureChannelCredentials.create()).build();
    channels.add(channel);
    return channel;
  }
}
