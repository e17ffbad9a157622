package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.bench.process.ProcessCluster;
import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.client.Routing;
import io.quorate.construction.Transition;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/**
 * The first node is everybody's helper. Its callers must learn the outcome of every update that it
 * had in hand when it stopped, and none may be applied twice.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("slow")
class HelperLossTest {
  private static final int HELPER = 0;
  private static final int THREADS_PER_CLIENT = 4;

  private final NodeProcesses processes = new NodeProcesses("helper-loss", 3);
  private final ProcessCluster nodes = processes.nodes;

  @BeforeEach
  void start() {
    nodes.startAll();
  }

  @AfterAll
  void stop() {
    processes.close();
  }

  @Test
  void updatesAtTheOtherGatewaysApplyExactlyOnce() {
    try (ClusterApi second = new GatewayApi(nodes.address(1), Await.TIMEOUT);
        ClusterApi third = new GatewayApi(nodes.address(2), Await.TIMEOUT)) {
      Queue<Long> totals = new ConcurrentLinkedQueue<>();

      repeatWhileHelperFreezesAndDies(
          List.of(
              () -> totals.add(second.add("gateways", 1)),
              () -> totals.add(third.add("gateways", 1))));

      assertCountedOnce(totals, second.add("gateways", 0));
    }
  }

  @Test
  void sdkUpdatesOfACounterAndAUsersObjectApplyExactlyOnce() {
    try (Quorate ada = connect();
        Quorate bob = connect()) {
      Queue<Long> totals = new ConcurrentLinkedQueue<>();
      Queue<Long> states = new ConcurrentLinkedQueue<>();

      repeatWhileHelperFreezesAndDies(
          List.of(
              () -> totals.add(ada.counter("counter").add(1)),
              () -> totals.add(bob.counter("counter").add(1)),
              () -> states.add(addToObject(ada, 1)),
              () -> states.add(addToObject(bob, 1))));

      assertCountedOnce(totals, ada.counter("counter").get());
      assertCountedOnce(states, addToObject(ada, 0));
    }
  }

  private void repeatWhileHelperFreezesAndDies(List<Runnable> updates) {
    List<LoadThread> load = new ArrayList<>();
    for (int i = 0; i < THREADS_PER_CLIENT; i++) {
      updates.forEach(update -> load.add(new LoadThread("caller " + load.size(), update)));
    }
    try {
      load.forEach(LoadThread::awaitProgress);
      nodes.child(HELPER).freeze();
      load.forEach(LoadThread::awaitProgress);
      // It now goes on with requests that their callers have long since sent elsewhere.
      nodes.child(HELPER).thaw();
      load.forEach(LoadThread::awaitProgress);
      nodes.kill(HELPER);
      load.forEach(LoadThread::awaitProgress);
    } finally {
      load.forEach(LoadThread::stop);
    }
    load.forEach(LoadThread::close);
  }

  private Quorate connect() {
    return Quorate.builder(nodes.endpoints())
        .timeout(Await.TIMEOUT)
        .routing(Routing.HELPER)
        .connect();
  }

  private static long addToObject(Quorate client, long delta) {
    return client
        .object("object", 0L, Codecs.longs())
        .invoke(n -> Transition.to(n + delta, n + delta));
  }

  private static void assertCountedOnce(Queue<Long> results, long total) {
    assertThat(results.stream().sorted().toList())
        .isEqualTo(LongStream.rangeClosed(1, total).boxed().toList());
  }
}
