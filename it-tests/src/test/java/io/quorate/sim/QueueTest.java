package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.FifoQueue.Claim;
import io.quorate.client.NotHeldException;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import io.quorate.client.WrongTypeException;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.type.queue.QueueType;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The order, claims, limits and cost of queues. */
class QueueTest extends Scenario {
  private static final Duration LEASE = Duration.ofSeconds(10);
  private static final Duration HOUR = Duration.ofHours(1);

  private record Cost(long exchanges, long bytes) {}

  private final SimClient adasHost = client();
  private final FifoQueue<Long> ada = queueOf(adasHost);
  private final SimClient bobsHost = client();
  private final FifoQueue<Long> bob = queueOf(bobsHost);

  @Test
  void offersThatNobodyWaitedForKeepTheirOrder() {
    offerAll(ada, 5000);
    assertThat(bob.size()).isEqualTo(5000);
    List<CompletableFuture<Long>> takes = Stream.generate(bob::takeAsync).limit(5000).toList();
    assertThat(takes.stream().map(world::get))
        .isEqualTo(LongStream.range(0, 5000).boxed().toList());
    assertThat(bob.poll()).isEmpty();
  }

  @Test
  void callsCostTheSameAtAHundredThousandItemsAsAtAThousand() {
    Cost few = costOfCallsAt(1000);
    Cost many = costOfCallsAt(100_000);
    assertThat(many.exchanges()).isCloseTo(few.exchanges(), withinPercentage(2));
    assertThat(many.bytes()).isCloseTo(few.bytes(), withinPercentage(5));
    assertThat(many.exchanges()).as("round trips for 2,000 calls").isLessThan(2100);
  }

  @Test
  void claimedItemComesBackAheadOfYoungerOnes() {
    offerAll(ada, 3);
    Claim<Long> first = ada.claim(LEASE).orElseThrow();
    Claim<Long> second = bob.claim(LEASE).orElseThrow();
    assertThat(List.of(first.item(), second.item())).containsExactly(0L, 1L);
    assertThat(bob.size()).isEqualTo(3);
    bob.release(second.token());
    bob.release(first.token());

    Claim<Long> again = ada.claim(LEASE).orElseThrow();
    assertThat(again).returns(0L, Claim::item).returns(2, Claim::deliveries);
    assertThat(again.token()).isGreaterThan(second.token());
    assertThatThrownBy(() -> ada.acknowledge(first.token()))
        .isInstanceOf(NotHeldException.class)
        .hasMessageContaining("no claim with token " + first.token());
    ada.acknowledge(again.token());
    assertThatThrownBy(() -> ada.renew(again.token())).isInstanceOf(NotHeldException.class);
    assertThat(List.of(ada.take(), ada.take())).containsExactly(1L, 2L);
  }

  @ParameterizedTest
  @ValueSource(ints = {-5, 0, 5})
  void waiterGetsADeadConsumersItemAfterOneLeaseWhateverItsWallClockSays(int skewHours) {
    bobsHost.process().setClockSkew(Duration.ofHours(skewHours));
    ada.offer(7L);
    long token = ada.claim(LEASE).orElseThrow().token();
    CompletableFuture<Long> taken = bob.takeAsync();
    for (int i = 0; i < 5; i++) {
      runMillis(9000);
      ada.renew(token);
    }
    adasHost.process().kill();
    assertThat(timeOf(() -> world.await(taken)))
        .isBetween(LEASE.minusMillis(5), LEASE.plusMillis(50));
    assertThat(taken).isCompletedWithValue(7L);
  }

  @Test
  void claimOfUnknownOutcomeLosesNothing() {
    ada.offer(7L);
    dropRepliesAfterNextWrite(adasHost);
    assertThatThrownBy(() -> ada.claim(LEASE)).isInstanceOf(OutcomeUnknownException.class);
    assertThat(bob.claim(LEASE, HOUR).orElseThrow())
        .returns(7L, Claim::item)
        .returns(2, Claim::deliveries);
  }

  @Test
  void waitersAreWokenOneForEachItemAndCostNothingMeanwhile() {
    List<CompletableFuture<Long>> takes = Stream.generate(bob::takeAsync).limit(3).toList();
    runMillis(180_000); // The first attempt left a tombstone, which the nodes forget meanwhile.
    assertThat(a.disk().keys()).isEmpty();
    assertThat(costOf(() -> runMillis(600_000)).exchanges()).isZero();
    for (int i = 0; i < 3; i++) {
      ada.offer((long) i);
      runMillis(20);
      assertThat(takes.get(i)).isCompletedWithValue((long) i);
      assertThat(takes.stream().filter(CompletableFuture::isDone)).hasSize(i + 1);
    }
  }

  @Test
  void takeWaitsThroughAnOutageAndATimedPollReportsIt() {
    CompletableFuture<Long> taken = bob.takeAsync();
    CompletableFuture<Optional<Long>> polled = bob.pollAsync(LEASE);
    runMillis(100);
    world.nodes().forEach(SimNode::crash);
    runMillis(60_000);
    assertThatThrownBy(polled::join).hasCauseInstanceOf(UnavailableException.class);
    world.nodes().forEach(SimNode::start);
    ada.offer(7L);
    assertThat(world.get(taken)).isEqualTo(7);
  }

  @Test
  void waitThatEndsTakesNothingLater() {
    assertThat(timeOf(() -> assertThat(bob.poll(LEASE)).isEmpty()))
        .isBetween(LEASE, LEASE.plusMillis(20));
    CompletableFuture<Long> cancelled = bob.takeAsync();
    SimClient closing = client();
    CompletableFuture<Long> closed = queueOf(closing).takeAsync();
    runMillis(100);
    cancelled.cancel(false);
    closing.quorate().close();
    ada.offer(7L);
    runMillis(100);
    assertThatThrownBy(closed::join).hasCauseInstanceOf(UnavailableException.class);
    assertThat(ada.poll()).contains(7L);
  }

  @Test
  void largestItemsAndMostClaimsFitAState() {
    FifoQueue<byte[]> queue = adasHost.quorate().queue("q", Codecs.bytes());
    offerAll(ada, QueueType.MAX_CLAIMS + 1);
    List<CompletableFuture<Optional<Claim<Long>>>> claims =
        Stream.generate(() -> ada.claimAsync(HOUR)).limit(QueueType.MAX_CLAIMS).toList();
    claims.forEach(world::get);
    assertThatThrownBy(() -> ada.claim(HOUR))
        .isInstanceOf(UnavailableException.class)
        .hasMessageContaining("4096 of its items are claimed");

    List<byte[]> items = new ArrayList<>();
    for (int i = 0; i < 16; i++) {
      items.add(new byte[i % 5 == 4 ? QueueType.MAX_ITEM_BYTES : 16_000 - i]);
    }
    int[] largest = {0};
    onRequest(request -> largest[0] = Math.max(largest[0], largestCellIn(request)));
    items.stream().map(queue::offerAsync).toList().forEach(world::get);
    assertThat(largest[0]).isBetween(QueueType.MAX_ITEM_BYTES, Limits.MAX_VALUE_BYTES);

    assertThat(ada.poll()).contains((long) QueueType.MAX_CLAIMS);
    items.forEach(item -> assertThat(Arrays.equals(queue.take(), item)).isTrue());
    ada.release(claims.get(0).join().orElseThrow().token());
    assertThat(bob.claim(HOUR).orElseThrow().item()).isZero();
  }

  @Test
  void itemThatTheCodecCannotReadStaysFirst() {
    FifoQueue<byte[]> raw = adasHost.quorate().queue("q", Codecs.bytes());
    raw.offer(bytes("odd"));
    ada.offer(7L);
    assertThatThrownBy(bob::take).hasStackTraceContaining("3 bytes instead of 8");
    assertThat(raw.take()).isEqualTo(bytes("odd"));
    assertThat(bob.take()).isEqualTo(7);
  }

  @Test
  void nameOfAnotherTypeIsRefusedEvenToAWaiter() {
    CompletableFuture<Long> taken = bob.takeAsync();
    runMillis(100);
    adasHost.quorate().keyValue().put("q", bytes("v"));
    assertThatThrownBy(() -> world.get(taken)).hasCauseInstanceOf(WrongTypeException.class);
    assertThatThrownBy(() -> ada.offer(1L)).hasMessageContaining("has type value, not queue");
    assertThatThrownBy(ada::size).isInstanceOf(WrongTypeException.class);
  }

  @Test
  void badArgumentsAreRefusedAtOnce() {
    for (String lease : List.of("PT0S", "-PT1S", "PT0.0009S", "PT25H", "PT9223372036854775807S")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> ada.claimAsync(Duration.parse(lease)))
          .withMessageContaining("the lease must be");
    }

    FifoQueue<byte[]> raw = adasHost.quorate().queue("q", Codecs.bytes());
    assertThatIllegalArgumentException()
        .isThrownBy(() -> raw.offerAsync(new byte[QueueType.MAX_ITEM_BYTES + 1]))
        .withMessageContaining("the item is too large");
    assertThatThrownBy(() -> ada.release(0)).isInstanceOf(NotHeldException.class);
  }

  private static FifoQueue<Long> queueOf(SimClient client) {
    return client.quorate().queue("q", Codecs.longs());
  }

  private void offerAll(FifoQueue<Long> queue, int count) {
    for (int from = 0; from < count; from += 5000) {
      LongStream.range(from, Math.min(count, from + 5000))
          .mapToObj(queue::offerAsync)
          .toList()
          .forEach(world::get);
    }
  }

  private Cost costOfCallsAt(int length) {
    FifoQueue<Long> queue = adasHost.quorate().queue("q" + (1_000_000 + length), Codecs.longs());
    offerAll(queue, length);
    return costOf(
        () -> {
          for (long i = 0; i < 500; i++) {
            queue.offer(i);
            queue.acknowledge(queue.claim(LEASE).orElseThrow().token());
            assertThat(queue.size()).isEqualTo(length);
          }
        });
  }

  /** Counts the traffic between the two clients and one node. */
  private Cost costOf(Runnable calls) {
    runMillis(100);
    long[] sums = {0, 0};
    Set<String> clients = Set.of(adasHost.host(), bobsHost.host());
    intercept(
        MessageInterceptor.observing(
            (from, to, message) -> {
              if ((clients.contains(from) && to.equals(a.id()))
                  || (clients.contains(to) && from.equals(a.id()))) {
                sums[0] +=
                    message instanceof ReplicaRequest request
                        ? request.getExchangesCount() + request.getHelp().getCallsCount()
                        : 0;
                sums[1] += message.getSerializedSize();
              }
            }));
    calls.run();
    return new Cost(sums[0], sums[1]);
  }

  private void onRequest(Consumer<ReplicaRequest> listener) {
    intercept(
        MessageInterceptor.observingRequests((from, to, request) -> listener.accept(request)));
  }

  private static int largestCellIn(ReplicaRequest request) {
    return request.getExchangesList().stream()
        .flatMap(exchange -> exchange.getStepsList().stream())
        .mapToInt(step -> step.getWrite().getValue().size())
        .max()
        .orElse(0);
  }
}
