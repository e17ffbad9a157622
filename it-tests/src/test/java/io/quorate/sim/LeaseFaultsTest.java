package io.quorate.sim;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.NotHeldException;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.Store;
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

/** The ways in which locks are known to go wrong. */
class LeaseFaultsTest extends LeaseScript {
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
    pass(100);
    assertThat(text(adas.get("k"))).isEqualTo("bob");
    assertThat(lockOf(ada).tryAcquire()).isEmpty();
    fresh.release();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 250, 499, 501, 1300})
  void holderThatCannotRenewIsToldWellBeforeAnotherTakesOver(int millis) {
    Lease first = lockOf(ada).acquire();
    CompletableFuture<Lease> second = lockOf(bob).acquireAsync();
    pass(millis);
    isolate(ada);
    assertThat(timeUntil(first.lost())).isGreaterThan(LEASE.dividedBy(2));
    assertThat(timeUntil(second)).isBetween(LEASE.dividedBy(5), LEASE.dividedBy(4));
  }

  /** The renewal takes effect at once, and its answer comes late. */
  @Test
  void leaseCountsFromBeforeTheRenewalWasSent() {
    Lease first = lockOf(ada).acquire();
    CompletableFuture<Lease> second = queue(bob);
    CellKey key = new CellKey(CellKind.PROPOSAL, "l");
    Stamp before = a.disk().latest(key).stamp();
    world.timeline().runUntil(() -> a.disk().latest(key).stamp().isAbove(before), LEASE);
    world.timeline().runFor(Duration.ofNanos(600_000));
    ada.process().pause();
    pass(900);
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
    CompletableFuture<Lease> paused = queue(bob);
    CompletableFuture<Lease> third = queue(client());
    bob.process().pause();
    first.release(); // The news of its grant waits for it.
    Lease taken = world.get(third);
    bob.process().resume();
    pass(1000);
    assertThat(paused).isNotDone();
    taken.release();
    assertThat(world.get(paused).token()).isGreaterThan(taken.token());
  }

  @Test
  void deadWaitersInARowCostOneLeaseInAll() {
    Lease first = lockOf(ada).acquire();
    List<SimClient> doomed = Stream.generate(this::client).limit(10).toList();
    doomed.forEach(client -> assertThat(queue(client)).isNotDone());
    CompletableFuture<Lease> last = queue(bob);
    doomed.forEach(client -> client.process().kill());
    first.release();
    assertThat(timeUntil(last)).isBetween(LEASE.dividedBy(2), ON_TIME);
  }

  @Test
  void singleTryFindsADeadHoldersLockFree() {
    lockOf(ada).acquire();
    ada.process().kill();
    pass(LEASE.toMillis() - 50);
    assertThat(lockOf(client()).tryAcquire()).isEmpty();
    pass(150);
    assertThat(lockOf(client()).tryAcquire()).isPresent();
  }

  @Test
  void nodesFindADeadHoldersLeaseOnTheirDisks() {
    lockOf(ada).acquire();
    ada.process().kill();
    world.nodes().forEach(SimNode::crash);
    world.nodes().forEach(SimNode::start);
    pass(LEASE.toMillis() + 1500);
    assertThat(bob.quorate().keyValue().get("l")).as("its space is free").isEmpty();
  }

  @Test
  void wallClocksDoNotMatter() {
    Lease first = lockOf(ada).acquire();
    CompletableFuture<Lease> second = queue(bob);
    bob.process().skew(Duration.ofDays(1));
    a.process().skew(Duration.ofDays(2));
    ada.process().skew(Duration.ofDays(-1));
    pass(10_000);
    assertThat(first.isHeld()).isTrue();
    assertThat(second).isNotDone();
    ada.process().kill();
    assertThat(timeUntil(second)).isBetween(LEASE.dividedBy(2), ON_TIME);
  }

  @Test
  void acquireWhoseOutcomeIsUnknownLeavesNoGhostBeyondOneLease() {
    deafenAtNextWrite(ada);
    var hasty = ada.quorate().withTimeout(Duration.ofMillis(100)).lock("l", LEASE);
    assertThatThrownBy(hasty::acquire).isInstanceOf(OutcomeUnknownException.class);
    assertThat(lockOf(bob).tryAcquire()).as("the ghost holds").isEmpty();
    assertThat(timeUntil(lockOf(bob).acquireAsync())).isLessThan(ON_TIME);
  }

  @Test
  void joinThatIsRepeatedMakesOneClaim() {
    deafenAtNextWrite(ada);
    CompletableFuture<Lease> bid = ada.quorate().lock("l", Duration.ofSeconds(1)).acquireAsync();
    pass(900);
    heal();
    world.get(bid).release();
    assertThat(bob.quorate().keyValue().get("l")).isEmpty();
  }

  @Test
  void clusterThatNeverAnswersIsAnErrorEvenForAnEndlessWait() {
    world.nodes().forEach(SimNode::crash);
    assertThatThrownBy(lockOf(ada)::acquire)
        .isInstanceOf(UnavailableException.class)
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
    CompletableFuture<Lease> second = queue(bob);
    pass(20_000);
    assertThat(first.isHeld()).isTrue();
    assertThat(second).isNotDone();
    ada.process().kill();
    assertThat(timeUntil(second)).isBetween(LEASE.dividedBy(2), ON_TIME);
  }

  /** A disk that can be read, and on which no write ever ends. */
  private static Store stalled(Store disk) {
    return (Store)
        Proxy.newProxyInstance(
            Store.class.getClassLoader(),
            new Class<?>[] {Store.class},
            (proxy, method, arguments) ->
                method.getName().equals("write") ? null : method.invoke(disk, arguments));
  }

  /** No node stays up for a whole lease, so only a waiter can end one. */
  private void restartInTurn(int turn) {
    SimNode node = world.node(turn % 3);
    node.crash();
    world.timeline().after(MILLISECONDS.toNanos(100), node::start);
    world.timeline().after(MILLISECONDS.toNanos(600), () -> restartInTurn(turn + 1));
  }
}
