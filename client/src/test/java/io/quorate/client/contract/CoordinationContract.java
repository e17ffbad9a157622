package io.quorate.client.contract;

import static io.quorate.client.contract.Fixtures.TIMEOUT;
import static io.quorate.client.contract.Fixtures.bytes;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Election;
import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.Lock;
import io.quorate.client.NotHeldException;
import io.quorate.client.Quorate;
import io.quorate.client.Semaphore;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/** Locks, semaphores and elections. */
public interface CoordinationContract extends Contract {
  /** No lease of this length runs out during a test. */
  Duration LONG = Duration.ofHours(1);

  @Test
  default void lockPassesToItsWaiterAndFencesOutTheLastHolder() {
    try (Quorate other = connect()) {
      Lease first = quorate().lock("door", LONG).acquire();
      assertThat(other.lock("door", LONG).tryAcquire()).isEmpty();
      CompletableFuture<Lease> waiter = other.lock("door", LONG).acquireAsync();
      quorate().keyValue().withFencingToken(first.token()).put("room", bytes("first"));
      assertThat(waiter).isNotDone();
      first.release();

      other.keyValue().withFencingToken(waiter.join().token()).put("room", bytes("second"));
      KeyValue stale = quorate().keyValue().withFencingToken(first.token());
      assertThatThrownBy(() -> stale.put("room", bytes("late")))
          .isInstanceOf(NotHeldException.class);
    }
  }

  @Test
  default void triesAloneGetADeadHoldersLock() {
    long token;
    try (Quorate holder = connect()) {
      Lease held = holder.lock("orphan", Duration.ofSeconds(2)).acquire();
      token = held.token();
      // A client gives no lease back whose holder does not stop, so to others it seems to die.
      var unused = held.lost().thenRun(() -> Fixtures.await(new CountDownLatch(1)));
    }
    Lock lock = quorate().lock("orphan", LONG);
    long end = System.nanoTime() + TIMEOUT.toNanos();
    Optional<Lease> lease = lock.tryAcquire();
    while (lease.isEmpty()) {
      assertThat(end - System.nanoTime()).as("the time left to try").isPositive();
      LockSupport.parkNanos(MILLISECONDS.toNanos(100));
      lease = lock.tryAcquire();
    }
    assertThat(lease.get().token()).isGreaterThan(token);
  }

  @Test
  default void semaphoreGivesOutItsPermitsAndNoMore() {
    Semaphore pool = quorate().semaphore("pool", 2, LONG);
    Lease first = pool.acquire();
    assertThat(pool.tryAcquire()).isPresent();
    assertThat(pool.tryAcquire()).isEmpty();
    first.release();
    assertThat(pool.tryAcquire()).isPresent();
  }

  @Test
  default void observerLearnsOfTheLeader() {
    CompletableFuture<Election.Leader> seen = new CompletableFuture<>();
    try (Quorate other = connect();
        var observation =
            other.election("chair").observe(leader -> leader.ifPresent(seen::complete));
        Lease lead = quorate().election("chair", LONG).campaign("me")) {
      assertThat(seen).succeedsWithin(TIMEOUT).isEqualTo(new Election.Leader("me", lead.token()));
    }
  }
}
