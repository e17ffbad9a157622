package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.internal.queue.ReplicatedQueue;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.type.queue.SegmentId;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/**
 * How the nodes clean up after queue clients that die or stall. Every item gets a segment of its
 * own.
 */
class QueueReaperTest extends Scenario {
  private static final Duration LEASE = Duration.ofSeconds(10);

  private static final Duration LATE = Duration.ofSeconds(3);

  private final FifoQueue<Long> survivor = queueOf(client());

  @Test
  void singlePollFindsADeadConsumersItemBackOnTime() {
    survivor.offer(7L);
    SimClient consumer = client();
    long token = queueOf(consumer).claim(LEASE).orElseThrow().token();
    runMillis(9000);
    queueOf(consumer).renew(token);
    consumer.process().kill();
    c.crash();
    runMillis(9990);
    assertThat(survivor.poll()).isEmpty();
    runMillis(300);
    assertThat(survivor.poll()).contains(7L);
  }

  @Test
  void leaseStartsAnewWhenTheWholeClusterDoes() {
    survivor.offer(7L);
    assertThat(survivor.claim(LEASE)).isPresent();
    world.nodes().forEach(SimNode::crash);
    runMillis(60_000);
    world.nodes().forEach(SimNode::start);
    runMillis(9000);
    assertThat(survivor.poll()).isEmpty();
    runMillis(6000);
    assertThat(survivor.poll()).contains(7L);
  }

  @Test
  void clientMayDieAfterAnyMessage() {
    for (int messages = 1; ; messages++) {
      SimClient crashing = client();
      FifoQueue<Long> queue = queueOf(crashing);
      afterMessages(crashing, messages, crashing.process()::kill);
      CompletableFuture<Void> offered = queue.offerAsync(7L);
      runMillis(100);
      var claimed = queue.claimAsync(LEASE);
      CompletableFuture<?> acknowledged =
          claimed.thenCompose(claim -> queue.acknowledgeAsync(claim.orElseThrow().token()));
      runMillis(11_000);
      Optional<Long> left = survivor.poll();
      if (acknowledged.isDone()) {
        assertThat(left).isEmpty();
      } else if (offered.isDone() && !claimed.isDone()) {
        assertThat(left).contains(7L);
      }
      assertThat(survivor.size()).isZero();
      assertNoCellsAreLeft();
      if (crashing.process().isAlive()) {
        assertThat(messages).isGreaterThan(20);
        return;
      }
    }
  }

  @Test
  void segmentThatASlowSealerWritesAfterItWasPurgedIsPurgedAgain() {
    // The purge comes so soon that the sealing client's own deadline has not passed yet.
    world.conditions().tombstoneGrace = Duration.ofMillis(100);
    world.nodes().forEach(SimNode::crash);
    world.nodes().forEach(SimNode::start);
    world.settle();
    SimClient slow = client();
    afterMessages(slow, 6, () -> {}); // Enough for its offer, and for nothing more.
    queueOf(slow).offer(7L);
    slow.process().pause();
    assertThat(survivor.take()).isEqualTo(7);
    assertThat(world.timeline().runUntil(() -> namesOnDisks().isEmpty(), LATE)).isTrue();

    survivor.offer(8L); // This begins a new generation, whose first segment must stay.
    runMillis(100);
    Set<String> before = namesOnDisks();
    heal();
    slow.process().resume();
    assertThat(world.timeline().runUntil(() -> segmentsOn(a) == 2, LATE)).isTrue();
    runMillis(5000);
    assertThat(namesOnDisks()).isEqualTo(before);
    assertThat(survivor.take()).isEqualTo(8);
    assertNoCellsAreLeft();
  }

  private static long segmentsOn(SimNode node) {
    return node.disk().keys().stream()
        .filter(key -> key.kind() == CellKind.PROPOSAL && SegmentId.of(key.name()) != null)
        .count();
  }

  private static FifoQueue<Long> queueOf(SimClient client) {
    return ((ReplicatedQueue<Long>) client.quorate().queue("q", Codecs.longs()))
        .withSegmentWeight(1);
  }

  private void afterMessages(SimClient client, int count, Runnable action) {
    AtomicInteger left = new AtomicInteger(count);
    intercept(
        MessageInterceptor.droppingRequests(
            (from, to, request) -> {
              int more = from.equals(client.host()) ? left.decrementAndGet() : 1;
              if (more == 0) {
                client.process().execute(action);
              }
              return more < 0;
            }));
  }

  private void assertNoCellsAreLeft() {
    world.timeline().runFor(Duration.ofMinutes(4));
    assertThat(namesOnDisks()).isEmpty();
  }

  private Set<String> namesOnDisks() {
    return world.nodes().stream()
        .flatMap(node -> node.disk().keys().stream())
        .map(CellKey::name)
        .filter(name -> name.startsWith("q"))
        .collect(Collectors.toSet());
  }
}
