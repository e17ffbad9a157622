package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.Lease;
import io.quorate.client.Quorate;
import io.quorate.construction.Transition;
import io.quorate.faults.ProxyNetwork.Side;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/**
 * Clients contend on a network without faults. A round trip takes 20 ms between the nodes and from
 * a far client, and next to nothing from a near one. Calls have the default timeout.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("slow")
class SlowNetworkTest {
  private static final Side NEAR = Side.LEFT;
  private static final Side FAR = Side.RIGHT;
  private static final Duration ONE_WAY = Duration.ofMillis(10);
  private static final Duration RUN = Duration.ofSeconds(5);

  private final ProxyNetwork network = new ProxyNetwork();
  private final NodeProcesses processes =
      new NodeProcesses("slow-network", 3, network::addProxiesFor);
  private final List<Quorate> clients = new ArrayList<>();

  @BeforeAll
  void start() {
    for (int node = 0; node < processes.nodes.size(); node++) {
      network.between(Side.GATEWAYS, node).delay(ONE_WAY);
      network.between(FAR, node).delay(ONE_WAY);
    }
    processes.nodes.startAll();
    for (Side side : List.of(NEAR, FAR)) {
      Stream.generate(() -> network.connectFrom(side)).limit(4).forEach(clients::add);
    }
    // Code that has just been loaded is slower than the network.
    for (int i = 0; i < 20; i++) {
      clients.stream()
          .map(client -> client.withTimeout(Await.TIMEOUT).counter("warm").addAsync(1))
          .toList()
          .forEach(CompletableFuture::join);
    }
  }

  @AfterAll
  void stop() {
    clients.forEach(Quorate::close);
    processes.close();
    network.close();
  }

  @Test
  void counterIsSharedFairly() {
    long calls = assertFairShares(client -> client.counter("counter").add(1));

    assertThat(clients.get(0).counter("counter").get()).isEqualTo(calls);
  }

  @Test
  void usersObjectIsSharedFairly() {
    long calls = assertFairShares(client -> incrementObject(client));

    assertThat(incrementObject(clients.get(0))).isEqualTo(calls);
  }

  @Test
  void lockIsSharedFairly() {
    assertFairShares(
        client -> {
          Lease lease = client.lock("lock").acquire();
          assertThat(lease.isHeld()).isTrue();
          lease.release();
        });
  }

  @Test
  void farHolderKeepsItsLeaseWhileNearClientsPollAndTakeOtherPermits() {
    Duration length = RUN.dividedBy(2);
    Quorate far = clients.get(clients.size() - 1);
    try (Lease lock = far.lock("polled", length).acquire();
        Lease permit = far.semaphore("permits", 4, length).acquire()) {
      repeat(
          clients.subList(0, 2),
          near -> {
            assertThat(near.lock("polled", length).tryAcquire()).isEmpty();
            near.semaphore("permits", 4, length).acquire().release();
          });

      assertThat(lock.isHeld()).isTrue();
      assertThat(permit.isHeld()).isTrue();
    }
  }

  private static long incrementObject(Quorate client) {
    return client.object("object", 0L, Codecs.longs()).invoke(n -> Transition.to(n + 1, n));
  }

  /** Returns how many calls were made in all. */
  private long assertFairShares(Consumer<Quorate> call) {
    List<Long> shares = repeat(clients, call);
    long total = shares.stream().mapToLong(Long::longValue).sum();
    assertThat(shares)
        .as("the calls of each client, near ones first")
        .allMatch(share -> share > 0 && 4 * share * shares.size() >= total);
    return total;
  }

  /** Returns how many calls each client made. Any error fails the test. */
  private static List<Long> repeat(List<Quorate> callers, Consumer<Quorate> call) {
    List<LoadThread> load =
        callers.stream()
            .map(client -> new LoadThread("caller", () -> call.accept(client)))
            .toList();
    Await.pause(RUN);
    load.forEach(LoadThread::stop);
    load.forEach(LoadThread::close);
    return load.stream().map(LoadThread::steps).toList();
  }
}
