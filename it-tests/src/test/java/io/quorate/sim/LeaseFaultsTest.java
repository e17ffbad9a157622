package io.quorate.sim;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.NotHeldException;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.Routing;
import io.quorate.client.UnavailableException;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.CellStore;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Locks under the faults that are known to break them: pauses, lost replies and wrong clocks. */
class LeaseFaultsTest extends LeaseScenario {
  private final SimClient ada = client();
  private final SimClient bob = client();

  @Test
  void pausedHolderIsToldAndItsWriteAndReleaseAreRefused() {
    Lease stale = lockOf(ada).acquire();
    KeyValue adas = ada.quorate().keyValue().withFencingToken(stale.token());
    adas.put("k", bytes("ada"));
    ada.process().pause();

    Lease fresh = lockOf(bob).acquire();
    assertThat(stale.isHeld()).as("even before its client has run again").isFalse();
    bob.quorate().keyValue().withFencingToken(fresh.token()).put("k", bytes("bob"));
    ada.process().resume();

    assertThat(timeUntil(stale.lost())).isZero();
    assertThatThrownBy(() -> adas.put("k", bytes("late"))).isInstanceOf(NotHeldException.class);
    assertThatThrownBy(stale::release)
        .isInstanceOf(NotHeldException.class)
        .hasMessageContaining("was lost");
    runMillis(100);
    assertThat(text(adas.get("k"))).isEqualTo("bob");
    assertThat(lockOf(ada).tryAcquire()).isEmpty();
    fresh.release();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 250, 499, 501, 1300})
  void holderThatCannotRenewIsToldWellBeforeAnotherTakesOver(int millis) {
    Lease first = lockOf(ada).acquire();
    CompletableFuture<Lease> second = lockOf(bob).acquireAsync();
    runMillis(millis);
    isolate(ada);
    assertThat(timeUntil(first.lost())).isGreaterThan(LEASE.dividedBy(2));
    assertThat(timeUntil(second)).isBetween(LEASE.dividedBy(5), LEASE.dividedBy(4));
  }

  /** The renewal takes effect at once, and its answer comes late. */
  @Test
  void leaseCountsFromBeforeTheRenewalWasSent() {
    Lease first = lockOf(ada).acquire();
    CompletableFuture<Lease> second = startWaiting(bob);
    CellKey key = new CellKey(CellKind.PROPOSAL, "l");
    Stamp before = a.disk().latest(key).stamp();
    world.timeline().runUntil(() -> a.disk().latest(key).stamp().isAbove(before), LEASE);
    world.timeline().runFor(Duration.ofNanos(600_000));
    ada.process().pause();
    runMillis(900);
    isolate(ada);
    ada.process().resume();
    assertThat(timeUntil(first.lost()))
        .as("the renewal counted")
        .isGreaterThan(Duration.ofMillis(600));
    assertThat(timeUntil(second)).isGreaterThan(LEASE.dividedBy(5));
  }

  @Test
  void waiterThatWasPausedThroughItsTurnDoesNotTakeIt() {
    Lease first = lockOf(ada).acquire();
    CompletableFuture<Lease> paused = startWaiting(bob);
    CompletableFuture<Lease> third = startWaiting(client());
    bob.process().pause();
    first.release(); // The notice of its grant stays unread while it is paused.
    Lease taken = world.get(third);
    bob.process().resume();
    runMillis(1000);
    assertThat(paused).isNotDone();
    taken.release();
    assertThat(world.get(paused).token()).isGreaterThan(taken.token());
  }

  @Test
  void deadWaitersInARowCostOneLeaseInAll() {
    Lease first = lockOf(ada).acquire();
    List<SimClient> doomed = Stream.generate(this::client).limit(10).toList();
    doomed.forEach(client -> assertThat(startWaiting(client)).isNotDone());
    CompletableFuture<Lease> last = startWaiting(bob);
    doomed.forEach(client -> client.process().kill());
    first.release();
    assertThat(timeUntil(last)).isBetween(LEASE.dividedBy(2), MAX_TAKEOVER_TIME);
  }

  @Test
  void singleTryFindsADeadHoldersLockFree() {
    lockOf(ada).acquire();
    ada.process().kill();
    runMillis(LEASE.toMillis() - 50);
    assertThat(lockOf(client()).tryAcquire()).isEmpty();
    runMillis(150);
    assertThat(lockOf(client()).tryAcquire()).isPresent();
  }

  @Test
  void nodesFindADeadHoldersLeaseOnTheirDisks() {
    lockOf(ada).acquire();
    ada.process().kill();
    world.nodes().forEach(SimNode::crash);
    world.nodes().forEach(SimNode::start);
    runMillis(LEASE.toMillis() + 1500);
    assertThat(bob.quorate().keyValue().get("l")).as("its space is free").isEmpty();
  }

  @Test
  void wallClocksDoNotMatter() {
    Lease first = lockOf(ada).acquire();
    CompletableFuture<Lease> second = startWaiting(bob);
    bob.process().setClockSkew(Duration.ofDays(1));
    a.process().setClockSkew(Duration.ofDays(2));
    ada.process().setClockSkew(Duration.ofDays(-1));
    runMillis(10_000);
    assertThat(first.isHeld()).isTrue();
    assertThat(second).isNotDone();
    ada.process().kill();
    assertThat(timeUntil(second)).isBetween(LEASE.dividedBy(2), MAX_TAKEOVER_TIME);
  }

  @OnBothRoutes
  void acquireWhoseOutcomeIsUnknownBlocksTheLockForOneLeaseAtMost(Routing routing) {
    SimClient deaf = client(routing);
    dropRepliesAfterNextWrite(deaf);
    var shortDeadline = deaf.quorate().withTimeout(Duration.ofMillis(100)).lock("l", LEASE);
    CompletableFuture<Lease> acquire = shortDeadline.acquireAsync();
    runMillis(10);
    isolate(deaf); // Otherwise a helper would remove the entry for it.
    assertThatThrownBy(() -> world.get(acquire)).hasCauseInstanceOf(OutcomeUnknownException.class);
    assertThat(lockOf(bob).tryAcquire()).as("the abandoned entry holds").isEmpty();
    assertThat(timeUntil(lockOf(bob).acquireAsync())).isLessThan(MAX_TAKEOVER_TIME);
  }

  @OnBothRoutes
  void joinThatIsRepeatedMakesOneEntry(Routing routing) {
    SimClient deaf = client(routing);
    dropRepliesAfterNextWrite(deaf);
    CompletableFuture<Lease> acquiring =
        deaf.quorate().lock("l", Duration.ofSeconds(1)).acquireAsync();
    runMillis(900);
    heal();
    world.get(acquiring).release();
    assertThat(bob.quorate().keyValue().get("l")).isEmpty();
  }

  @Test
  void clusterThatNeverAnswersIsAnErrorEvenForAnEndlessWait() {
    SimClient direct = client(Routing.DIRECT);
    world.nodes().forEach(SimNode::crash);
    // Ada has yet to notice the outage, so she sends her join to the helper.
    CompletableFuture<Lease> sent = lockOf(ada).acquireAsync();

    for (SimClient client : List.of(direct, bob)) {
      assertThatThrownBy(lockOf(client)::acquire)
          .isInstanceOf(UnavailableException.class)
          .hasMessageContaining("no majority");
    }
    assertThatThrownBy(() -> world.get(sent))
        .hasCauseInstanceOf(OutcomeUnknownException.class)
        .hasMessageContaining("no majority");
  }

  @Test
  void stalledDiskNeitherTakesALiveLeaseNorSavesADeadOne() {
    a.crash();
    world.wrapStore(LeaseFaultsTest::stalled);
    a.start();
    world.settle();
    Lease first = lockOf(ada).acquire();
    liveHolderKeepsAndDeadOneLoses(first);
  }

  @Test
  void restartsInTurnNeitherTakeALiveLeaseNorSaveADeadOne() {
    Lease first = lockOf(ada).acquire();
    restartInTurn(0);
    liveHolderKeepsAndDeadOneLoses(first);
  }

  private void liveHolderKeepsAndDeadOneLoses(Lease first) {
    CompletableFuture<Lease> second = startWaiting(bob);
    runMillis(20_000);
    assertThat(first.isHeld()).isTrue();
    assertThat(second).isNotDone();
    ada.process().kill();
    assertThat(timeUntil(second)).isBetween(LEASE.dividedBy(2), MAX_TAKEOVER_TIME);
  }

  /** A disk that can be read, and on which no write ever ends. */
  private static CellStore stalled(CellStore disk) {
    return (CellStore)
        Proxy.newProxyInstance(
            CellStore.class.getClassLoader(),
            new Class<?>[] {CellStore.class},
            (proxy, method, arguments) ->
                method.getName().equals("write") ? null : method.invoke(disk, arguments));
  }

  /**
   * Restarts the nodes one after the other. None stays up for a whole lease, so only a waiter can
   * expire one.
   */
  private void restartInTurn(int turn) {
    SimNode node = world.node(turn % 3);
    node.crash();
    world.timeline().schedule(MILLISECONDS.toNanos(100), node::start);
    world.timeline().schedule(MILLISECONDS.toNanos(600), () -> restartInTurn(turn + 1));
  }
}
