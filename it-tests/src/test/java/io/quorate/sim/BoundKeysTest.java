package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.NotHeldException;
import io.quorate.client.ObjectInfo;
import io.quorate.client.ObjectStore;
import io.quorate.client.Quorate;
import io.quorate.client.internal.store.TypedStore;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.type.value.ValueCommands;
import io.quorate.construction.internal.type.value.ValueType;
import io.quorate.sim.world.SimNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys and objects that are bound to a lease, and claims that renew themselves. */
class BoundKeysTest extends WatchScenario {
  private static final Duration LEASE = Duration.ofSeconds(2);

  private final Quorate owner = writer.quorate();
  private final Lease session = owner.session("sessions/", LEASE);
  private final KeyValue bound = kv.withLease(session);

  @Test
  void watcherHearsOfNoRenewalAndOfTheRelease() {
    watchFromNow("k");
    bound.put("k", bytes("v"));
    runMillis(60_000);
    assertThat(listener.takeEvents()).containsExactly("k=v");

    session.release();
    runMillis(1000);
    assertThat(listener.takeEvents()).containsExactly("k=absent");
    assertThatThrownBy(() -> bound.put("k", bytes("late"))).isInstanceOf(NotHeldException.class);
  }

  @Test
  void keysAndObjectsGoWhenTheirClientCloses() {
    ObjectStore<String> texts = owner.objects(Codecs.strings()).withLease(session);
    bound.compareAndSet("k1", 0, bytes("v"));
    texts.put("k2", "v");
    texts.compareAndSet("k3", 0, "v");
    texts.asMap("k").merge("4", "v", String::concat);
    texts.object("k5", "").invoke(old -> Transition.to("v", true));
    assertThat(left()).hasSize(5);

    owner.close();
    runMillis(1000);
    assertThat(left()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 0, 1, 2})
  void keysOfADeadClientGoWithinASecondOfItsLeaseWhicheverNodeIsDead(int deadNode) {
    IntStream.range(0, 20).forEach(i -> bound.put("k" + i, bytes("v")));
    if (deadNode >= 0) {
      world.node(deadNode).crash();
    }
    runMillis(3000);
    writer.process().kill();

    world.timeline().runUntil(() -> !session.isHeld(), LEASE);
    assertThat(left()).hasSize(20);
    // The holder stops relying on its lease after four fifths of it.
    world.timeline().runFor(LEASE.dividedBy(5).plusSeconds(1));
    assertThat(left()).isEmpty();
  }

  @Test
  void nodesThatAllRestartKeepTheKeysOfALiveSessionAndDeleteThoseOfADeadOne() {
    Quorate survivor = watcher.quorate();
    watcherKv
        .withLease(survivor.session("sessions/", Duration.ofMinutes(1)))
        .put("k/live", bytes("v"));
    bound.put("k/dead", bytes("v"));
    writer.process().kill();
    world.nodes().forEach(SimNode::crash);
    world.nodes().forEach(SimNode::start);

    world.timeline().runFor(LEASE.plusSeconds(1));
    assertThat(left()).containsExactly("k/live");
  }

  @Test
  void keyThatWasWrittenAgainFollowsItsLastWrite() {
    Lease next = owner.session("sessions/", LEASE);
    List.of("k/bound", "k/freed", "k/moved", "k/renewed")
        .forEach(key -> bound.put(key, bytes("v")));
    kv.put("k/freed", bytes("v"));
    kv.withLease(next).put("k/moved", bytes("v"));
    kv.renew("k/renewed", Duration.ofHours(1));

    session.release();
    runMillis(20_000);
    assertThat(left()).containsExactly("k/freed", "k/moved");
    next.release();
    runMillis(1000);
    assertThat(left()).containsExactly("k/freed");
  }

  @Test
  void putOfAnEqualValueIntoAMapMovesItToTheNewLease() {
    ObjectStore<String> texts = owner.objects(Codecs.strings());
    texts.withLease(session).asMap("k/").put("web-1", "10.0.0.1");
    texts.withLease(owner.session("sessions/", LEASE)).asMap("k/").put("web-1", "10.0.0.1");

    session.release();
    runMillis(20_000);
    assertThat(left()).containsExactly("k/web-1");
  }

  @Test
  void putThatLandsAfterTheEndIsDeleted() {
    // Another client makes the write, and cannot know that the lease is over.
    LeaseBinding grant = new LeaseBinding(session.name(), session.token());
    TypedStore late =
        new TypedStore(watcher.client().access(), ValueType.FILTER).withLease(grant, () -> true);
    session.release();
    runMillis(300_000);

    assertThat(late.put("k", ValueCommands.ANY_VERSION, bytes("v")).sync().applied()).isTrue();
    runMillis(1000);
    assertThat(left()).isEmpty();
  }

  @Test
  void wrongWallClocksNeitherHastenNorDelayTheEnd() {
    a.process().setClockSkew(Duration.ofHours(5));
    b.process().setClockSkew(Duration.ofHours(-5));
    writer.process().setClockSkew(Duration.ofDays(-1));
    watcher.process().setClockSkew(Duration.ofDays(1));
    bound.put("k", bytes("v"));
    runMillis(20_000);
    assertThat(left()).containsExactly("k");

    writer.process().kill();
    world.timeline().runFor(LEASE.plusSeconds(1));
    assertThat(left()).isEmpty();
  }

  @Test
  void keysGoWithTheirOwnGrantOfALockALeadershipOrAClaim() {
    FifoQueue<String> queue = owner.queue("queue", Codecs.strings());
    queue.offer("job");
    Map<String, Lease> leases = new TreeMap<>();
    leases.put("k/claim", queue.keepAlive(queue.claim(LEASE).orElseThrow().token()));
    leases.put("k/leader", owner.election("election", LEASE).campaign("me"));
    leases.put("k/lock", owner.lock("lock", LEASE).acquire());
    leases.put("k/permit 1", owner.semaphore("semaphore", 2, LEASE).acquire());
    leases.put("k/permit 2", owner.semaphore("semaphore", 2, LEASE).acquire());
    leases.forEach((key, lease) -> kv.withLease(lease).put(key, bytes("v")));
    CompletableFuture<Lease> nextHolder = watcher.quorate().lock("lock", LEASE).acquireAsync();
    runMillis(20_000);

    for (String key : List.copyOf(leases.keySet())) {
      assertThat(left()).containsExactlyElementsOf(leases.keySet());
      leases.remove(key).release();
      runMillis(1000);
    }
    assertThat(left()).isEmpty();
    assertThat(nextHolder.join().isHeld()).isTrue();
  }

  @Test
  void thousandsOfKeysCostNoWritesWhileTheyLiveAndGoWithinASecond() {
    int keys = 3000;
    new ClusterDriver(world).callInBatches(keys, i -> bound.putAsync("k" + i, bytes("v")));
    world.settle();
    int syncs = a.disk().syncs();
    runMillis(10_000);
    assertThat(a.disk().syncs() - syncs).as("syncs for 20 renewals").isLessThan(30);
    assertThat(left()).hasSize(keys);

    session.release();
    runMillis(1000);
    assertThat(left()).isEmpty();
  }

  @Test
  void claimThatIsKeptAliveLastsUntilItIsAcknowledged() {
    FifoQueue<String> queue = owner.queue("queue", Codecs.strings());
    queue.offer("job");
    long token = queue.claim(LEASE).orElseThrow().token();
    Lease claim = queue.keepAlive(token);
    assertThat(watcher.quorate().queue("queue", Codecs.strings()).poll(Duration.ofSeconds(30)))
        .isEmpty();
    assertThat(claim.isHeld()).isTrue();

    queue.acknowledge(token);
    runMillis(10_000);
    assertThat(claim.isHeld()).isFalse();
    assertThat(claim.lost()).isNotDone();
    claim.close();
    assertThat(queue.size()).isZero();
    assertThatThrownBy(() -> queue.keepAlive(token)).isInstanceOf(NotHeldException.class);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void holderOfAClaimIsToldBeforeItsItemIsDeliveredAgain(boolean closes) {
    FifoQueue<String> queue = owner.queue("queue", Codecs.strings());
    queue.offer("job");
    Lease claim = queue.keepAlive(queue.claim(LEASE).orElseThrow().token());
    var toldInTime =
        watcher
            .quorate()
            .queue("queue", Codecs.strings())
            .takeAsync()
            .thenApply(item -> claim.lost().isDone());
    runMillis(5000);

    if (closes) {
      owner.close();
    } else {
      world.nodes().forEach(node -> world.network().cut(writer.host(), node.id()));
    }
    assertThat(timeOf(() -> world.await(toldInTime)))
        .isLessThan(closes ? LEASE.dividedBy(4) : LEASE.plusSeconds(1));
    assertThat(toldInTime).isCompletedWithValue(true);
  }

  private List<String> left() {
    return watcher.quorate().catalog().list("k").map(ObjectInfo::name).toList();
  }
}
