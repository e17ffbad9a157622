package io.quorate.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.ClassicHandle;
import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.FifoQueue.Claim;
import io.quorate.client.Lease;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.Quorate;
import io.quorate.client.UnavailableException;
import io.quorate.construction.Transition;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.mutex.LMutex;
import io.quorate.primitives.mutex.PetersonLock;
import io.quorate.server.EmbeddedCluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Releasing, acknowledging and closing, on real threads. */
class ReleaseTest extends SharedCluster {
  private static final Duration HOUR = Duration.ofHours(1);

  @Test
  void interruptedThreadReleasesItsLease() {
    Lease released = quorate.lock("released", HOUR).acquire();
    interrupted(released::release);
    interrupted(quorate.lock("released", HOUR).tryAcquire().orElseThrow()::close);
    assertThat(quorate.lock("released").tryAcquire()).isPresent();
  }

  @Test
  void interruptedThreadAcknowledgesAndReleasesItems() {
    FifoQueue<String> queue = quorate.queue("items", Codecs.strings());
    queue.offer("done");
    queue.offer("returned");
    Claim<String> done = queue.claim(HOUR).orElseThrow();
    Claim<String> returned = queue.claim(HOUR).orElseThrow();
    interrupted(() -> queue.acknowledge(done.token()));
    interrupted(() -> queue.release(returned.token()));
    assertThat(queue.poll()).contains("returned");
    assertThat(queue.size()).isZero();
  }

  @Test
  void interruptedThreadUnlocksOnAMemory() {
    PetersonLock lock = new PetersonLock(quorate.memory("peterson"));
    lock.lock(0);
    interrupted(() -> lock.unlock(0));
    lock.lock(1);
    LMutex mutex = new LMutex(quorate.memory("mutex"), 2, 1);
    mutex.acquire(0);
    interrupted(() -> mutex.release(0));
    assertThat(mutex.acquireUnless(1, () -> true)).isTrue();
  }

  @Test
  void interruptedThreadClosesAHandleAClientAndACluster() {
    EmbeddedCluster own = EmbeddedCluster.start(1);
    Quorate client = own.connect().withTimeout(TIMEOUT);
    ClassicHandle<Long> handle = client.classicObject("classic", 0L, Codecs.longs());
    handle.invoke(n -> Transition.to(n + 1, n));
    interrupted(handle::close);
    client.lock("l", HOUR).acquire();
    interrupted(client::close);
    try (Quorate next = own.connect().withTimeout(TIMEOUT)) {
      assertThat(next.lock("l").tryAcquire(TIMEOUT)).isPresent();
    }
    interrupted(own::close);
  }

  @Test
  void interruptedTakesLoseNoItem() {
    FifoQueue<Integer> queue = quorate.queue("taken", RegisterCodecs.INT);
    IntStream.range(0, 60).forEach(queue::offer);
    Thread consumer = Thread.currentThread();
    Random random = new Random(1);
    List<Integer> received = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      long nanos = random.nextInt(2_000_000);
      var interrupt =
          CompletableFuture.runAsync(
              () -> {
                LockSupport.parkNanos(nanos);
                consumer.interrupt();
              });
      try {
        received.add(queue.take());
      } catch (UnavailableException | OutcomeUnknownException gaveUp) {
        assertThat(gaveUp).hasMessageContaining("interrupted");
      }
      interrupt.join();
      assertThat(Thread.interrupted()).isTrue();
    }
    Stream.generate(queue::poll)
        .takeWhile(Optional::isPresent)
        .forEach(item -> received.add(item.get()));
    assertThat(received).isEqualTo(IntStream.range(0, 60).boxed().toList());
  }

  @Test
  void closeEndsThoughAHolderIsStuckAndThenKeepsItsLease() {
    Quorate client = connect();
    Lease stuck = client.lock("stuck", HOUR).acquire();
    client.lock("prompt", HOUR).acquire();
    var unused = stuck.lost().thenRun(() -> await(new CountDownLatch(1)));
    client.close();
    assertThat(stuck.lost()).isDone();
    assertThat(quorate.lock("stuck").tryAcquire()).isEmpty();
    assertThat(quorate.lock("prompt").tryAcquire(TIMEOUT)).isPresent();
  }

  private static void interrupted(Runnable call) {
    Thread.currentThread().interrupt();
    try {
      call.run();
    } finally {
      assertThat(Thread.interrupted()).as("the thread's flag").isTrue();
    }
  }
}
