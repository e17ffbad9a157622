package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.Lease;
import io.quorate.client.Lock;
import io.quorate.client.NotHeldException;
import io.quorate.client.Quorate;
import io.quorate.client.Semaphore;
import io.quorate.client.UnavailableException;
import io.quorate.client.WrongTypeException;
import io.quorate.construction.internal.type.semaphore.SemaphoreType;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Locks and semaphores while nothing fails. */
class LockTest extends LeaseScenario {
  private final SimClient ada = client();
  private final SimClient bob = client();

  @Test
  void holderKeepsTheLockForManyLeasesAndThenPassesItOn() {
    Lease first = lockOf(ada).acquire();
    assertThat(lockOf(bob).tryAcquire()).isEmpty();
    assertThat(lockOf(ada).tryAcquire()).as("it is not reentrant").isEmpty();
    CompletableFuture<Lease> second = startWaiting(bob);
    runMillis(20_000);
    assertThat(first.isHeld()).isTrue();
    assertThat(second).isNotDone();

    first.release();
    assertThat(timeUntil(second)).as("the time to wake").isLessThan(Duration.ofMillis(2));
    assertThat(second.join().token()).isGreaterThan(first.token());
    assertThat(first.isHeld()).isFalse();
    assertThat(first.lost()).isNotDone();
  }

  @Test
  void waitersAreServedInOrder() {
    Lease first = lockOf(ada).acquire();
    List<Integer> served = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      int waiter = i;
      var unused =
          startWaiting(i % 3 == 0 ? bob : client())
              .thenCompose(
                  lease -> {
                    served.add(waiter);
                    return lease.releaseAsync();
                  });
    }
    runMillis(5000);
    first.release();
    runMillis(500);
    assertThat(served).isEqualTo(IntStream.range(0, 12).boxed().toList());
  }

  @Test
  void idleLockIsAbsentAndItsTokensStillRise() {
    ada.process().setClockSkew(Duration.ofHours(1));
    Lease first = lockOf(ada).acquire();
    assertThatThrownBy(() -> bob.quorate().keyValue().get("l"))
        .isInstanceOf(WrongTypeException.class);
    first.release();
    assertThat(bob.quorate().keyValue().get("l")).isEmpty();
    bob.quorate().keyValue().put("l", bytes("for a while a key"));
    assertThatThrownBy(lockOf(bob)::acquire).isInstanceOf(WrongTypeException.class);
    bob.quorate().keyValue().delete("l");
    world.timeline().runFor(Duration.ofHours(2));
    bob.process().setClockSkew(Duration.ofHours(-5));
    assertThat(lockOf(bob).acquire().token()).isGreaterThan(first.token());
  }

  @Test
  void waiterThatGivesUpHoldsNobodyUp() {
    Lease first = lockOf(ada).acquire();
    CompletableFuture<Lease> cancelled = startWaiting(client());
    var timedOut = lockOf(client()).tryAcquireAsync(Duration.ofMillis(300));
    runMillis(10);
    CompletableFuture<Lease> last = startWaiting(bob);
    cancelled.cancel(false);
    assertThat(timeUntil(timedOut)).isBetween(Duration.ofMillis(240), Duration.ofMillis(260));
    assertThat(timedOut.join()).isEmpty();
    first.release();
    assertThat(timeUntil(last)).isLessThan(Duration.ofMillis(50));
  }

  @Test
  void cancellationAtAnyPointLeavesTheLockFree() {
    for (int micros = 0; micros < 4000; micros += 125) {
      CompletableFuture<Lease> acquiring = lockOf(ada).acquireAsync();
      world.timeline().runFor(Duration.ofNanos(1000L * micros));
      if (!acquiring.cancel(false)) {
        acquiring.join().release();
      }
      runMillis(20);
      lockOf(bob).tryAcquire().orElseThrow().release();
    }
  }

  @Test
  void semaphoreAdmitsAsManyAsItHasPermits() {
    Semaphore permits = ada.quorate().semaphore("s", 3, LEASE);
    List<Lease> held = List.of(permits.acquire(), permits.acquire(), permits.acquire());
    assertThat(permits.tryAcquire()).isEmpty();
    var fourth = bob.quorate().semaphore("s", 3).acquireAsync();
    runMillis(10);
    var fifth = bob.quorate().semaphore("s", 3).acquireAsync();
    assertThatThrownBy(permits(4)::acquire).hasMessageContaining("3 permits, not 4");

    held.get(1).release();
    runMillis(100);
    assertThat(fourth.join().token()).isGreaterThan(held.get(2).token());
    assertThat(fifth).isNotDone();
    ada.process().kill();
    assertThat(timeUntil(fifth)).isLessThan(MAX_TAKEOVER_TIME);
  }

  @Test
  void numberOfWaitersIsBounded() {
    Lock lock = ada.quorate().lock("l", Duration.ofHours(1));
    Lease first = lock.acquire();
    var waiters = Stream.generate(lock::acquireAsync).limit(SemaphoreType.MAX_WAITERS).toList();
    runMillis(10);
    assertThatThrownBy(lockOf(bob)::acquire)
        .isInstanceOf(UnavailableException.class)
        .hasMessageContaining("1024 others are waiting");
    first.release();
    assertThat(world.get(waiters.get(0)).isHeld()).isTrue();
  }

  @Test
  void absurdArgumentsAreRefused() {
    Quorate quorate = ada.quorate();
    Duration endless = Duration.ofSeconds(Long.MAX_VALUE);
    for (Duration lease : List.of(Duration.ZERO, LEASE.negated(), Duration.ofNanos(1), endless)) {
      assertThatThrownBy(() -> quorate.lock("l", lease)).hasMessageContaining("the lease must be");
      assertThatThrownBy(() -> quorate.election("l", lease))
          .hasMessageContaining("the lease must be");
    }

    for (int count : List.of(0, -1, 1025)) {
      assertThatThrownBy(() -> permits(count)).hasMessageContaining("1 to 1024 permits");
    }
    assertThatThrownBy(() -> quorate.lock("")).hasMessageContaining("empty");
    assertThatThrownBy(() -> quorate.election("e").campaign("x".repeat(513)))
        .hasMessageContaining("too large");
  }

  @Test
  void secondReleaseIsRefusedAndHarmsNobody() {
    Lease first = lockOf(ada).acquire();
    first.release();
    Lease second = lockOf(ada).acquire();
    assertThatThrownBy(first::release)
        .isInstanceOf(NotHeldException.class)
        .hasMessageContaining("released already");
    first.close();
    assertThat(lockOf(bob).tryAcquire()).isEmpty();
    second.release();
  }

  @Test
  void closingTheClientTellsItsHoldersAndThenGivesTheirLeasesBack() {
    Lease held = lockOf(ada).acquire();
    CompletableFuture<Lease> waiting = startWaiting(ada);
    CompletableFuture<Lease> next = startWaiting(bob);
    ada.holdCallbacks();
    ada.quorate().close();
    runMillis(100);
    assertThat(held.isHeld()).isFalse();
    assertThat(next).as("the next lease, before the holder was told").isNotDone();

    ada.releaseCallbacks();
    runMillis(50);
    assertThat(held.lost()).isCompletedWithValue("the client was closed");
    assertThat(waiting).isCompletedExceptionally();
    assertThat(next).isCompleted();
    held.close();
  }

  @Test
  void negativeWaitIsZeroAndAHugeOneIsForEver() {
    Duration huge = Duration.ofSeconds(Long.MAX_VALUE);
    Quorate longDeadline = bob.quorate().withTimeout(huge);
    Lease held = longDeadline.lock("l").tryAcquire(huge.negated()).orElseThrow();
    assertThat(longDeadline.lock("l").tryAcquire(Duration.ofMillis(-1))).isEmpty();
    var next = longDeadline.lock("l").tryAcquireAsync(huge);
    FifoQueue<Long> items = longDeadline.queue("q", Codecs.longs());
    assertThat(items.poll(Duration.ofMillis(-1))).isEmpty();
    assertThat(items.claim(Duration.ofSeconds(1), huge.negated())).isEmpty();
    assertThat(longDeadline.election("e").campaign("me", Duration.ofMillis(-1))).isPresent();
    var item = items.pollAsync(huge);
    runMillis(60_000);
    held.release();
    items.offer(7L);
    assertThat(world.get(next)).isPresent();
    assertThat(world.get(item)).contains(7L);
  }

  private Semaphore permits(int count) {
    return bob.quorate().semaphore("s", count);
  }
}
