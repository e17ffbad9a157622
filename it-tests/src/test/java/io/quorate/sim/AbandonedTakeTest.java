package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.FifoQueue.Claim;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.queue.ReplicatedQueue;
import io.quorate.construction.internal.type.queue.QueueType;
import io.quorate.construction.internal.type.queue.SegmentId;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whenever a consumer gives up on a take, the item keeps its place in the queue. */
class AbandonedTakeTest extends Scenario {
  private static final Duration HOUR = Duration.ofHours(1);

  private final SimClient host = client();
  private final FifoQueue<Long> producer = queueOf(client(), QueueType.SEGMENT_WEIGHT);

  /** With these weights the item lies in a segment of its own, a shared one, or the root. */
  @ParameterizedTest
  @ValueSource(ints = {1, 500, QueueType.SEGMENT_WEIGHT})
  void consumerThatGivesUpAtRandomGetsEveryItemOnceAndInOrder(int segmentWeight) {
    FifoQueue<Long> queue = queueOf(host, segmentWeight);
    Random random = new Random(segmentWeight);
    List<Long> received = new ArrayList<>();
    AtomicInteger putBack = countSegmentsPutBack();
    long offered = 0;
    while (received.size() < 200) {
      // The queue runs empty now and then, so that items also return into a new generation of it.
      for (int more = received.size() == offered ? 1 + random.nextInt(9) : 0; more > 0; more--) {
        queue.offer(offered++);
      }
      CompletableFuture<Long> take = queue.takeAsync();
      world.timeline().runFor(Duration.ofNanos(random.nextInt(6_000_000) >> random.nextInt(5)));
      boolean gaveUp =
          switch (random.nextInt(3)) {
            case 0 -> take.cancel(false);
            case 1 -> take.complete(-1L);
            default -> take.completeExceptionally(new UnavailableException("the user's own"));
          };
      if (!gaveUp) {
        received.add(take.join());
      }
    }
    assertThat(received).isEqualTo(LongStream.range(0, 200).boxed().toList());
    assertThat(putBack.get()).as("writes of items that were put back").isGreaterThan(20);
    assertThat(drain(queue)).isEqualTo(LongStream.range(200, offered).boxed().toList());
    assertNothingIsLeft();
  }

  @Test
  void largestItemsGoBackTogether() {
    FifoQueue<byte[]> queue = host.quorate().queue("q", Codecs.bytes());
    for (int i = 0; i < 5; i++) {
      byte[] item = new byte[QueueType.MAX_ITEM_BYTES];
      item[0] = (byte) i;
      queue.offer(item);
    }
    host.holdCallbacks();
    List<CompletableFuture<byte[]>> takes = Stream.generate(queue::takeAsync).limit(4).toList();
    runMillis(500);
    assertThat(producer.size()).isEqualTo(1);
    takes.forEach(take -> take.cancel(false));
    host.releaseCallbacks();
    runMillis(500);
    assertThat(Stream.generate(queue::take).limit(5).map(item -> (int) item[0]))
        .containsExactly(0, 1, 2, 3, 4);
    assertNothingIsLeft();
  }

  @Test
  void nextTakeGetsTheItemBeforeTheCallbackHasFoundItRefused() {
    FifoQueue<Long> queue = queueOf(host, 1);
    producer.offer(1L);
    producer.offer(2L);
    host.holdCallbacks();
    CompletableFuture<Long> take = queue.takeAsync();
    runMillis(100);
    take.complete(-1L);
    assertThat(queue.take()).isEqualTo(1);
    host.releaseCallbacks();
    runMillis(100);
    assertThat(drain(queue)).containsExactly(2L);
  }

  @Test
  void itemReturnsAheadOfThoseOfferedAfterTheQueueRanEmpty() {
    producer.offer(1L);
    CompletableFuture<Long> take = startUnanswered(() -> queueOf(host, 1).takeAsync());
    take.cancel(false);
    producer.offer(2L);
    heal();
    runMillis(2000);
    assertThat(drain(producer)).containsExactly(1L, 2L);
  }

  @Test
  void claimThatIsGivenUpIsReleased() {
    producer.offer(1L);
    startUnanswered(() -> queueOf(host, 1).claimAsync(HOUR)).cancel(false);
    assertThat(producer.claim(HOUR)).isEmpty();
    heal();
    runMillis(2000);
    assertThat(producer.claim(HOUR).map(Claim::item)).contains(1L);
  }

  @Test
  void closingTheClientPutsTheItemBack() {
    producer.offer(1L);
    CompletableFuture<Long> take = startUnanswered(() -> queueOf(host, 1).takeAsync());
    host.quorate().close();
    runMillis(1);
    heal();
    runMillis(2000);
    assertThat(take).isCompletedExceptionally();
    assertThat(drain(producer)).containsExactly(1L);
  }

  @Test
  void clientThatDiesWhilePuttingBackLeavesAWorkingQueue() {
    producer.offer(1L);
    producer.offer(2L);
    startUnanswered(() -> queueOf(host, 1).takeAsync()).cancel(false);
    heal();
    AtomicInteger putBack = countSegmentsPutBack();
    assertThat(world.timeline().runUntil(() -> putBack.get() > 3, HOUR)).isTrue();
    host.process().kill();
    assertThat(drain(producer)).containsExactly(2L);
    assertNothingIsLeft();
  }

  /** Starts a call that takes its item, and hears no reply until the network heals. */
  private <T> CompletableFuture<T> startUnanswered(Supplier<CompletableFuture<T>> call) {
    dropRepliesAfterNextWrite(host);
    CompletableFuture<T> future = call.get();
    runMillis(50);
    assertThat(future).isNotDone();
    return future;
  }

  private AtomicInteger countSegmentsPutBack() {
    AtomicInteger count = new AtomicInteger();
    intercept(
        MessageInterceptor.observingRequests(
            (from, to, request) ->
                request.getExchangesList().stream()
                    .map(exchange -> SegmentId.of(exchange.getName()))
                    .filter(segment -> segment != null && segment.number() < 0)
                    .forEach(segment -> count.incrementAndGet())));
    return count;
  }

  private void assertNothingIsLeft() {
    runMillis(240_000); // Long enough for pins to expire, and for tombstones to be purged.
    assertThat(ClusterDriver.proposalsOn(a, "q")).isZero();
  }

  private static List<Long> drain(FifoQueue<Long> queue) {
    return Stream.generate(queue::poll).takeWhile(Optional::isPresent).map(Optional::get).toList();
  }

  private static FifoQueue<Long> queueOf(SimClient client, int segmentWeight) {
    return ((ReplicatedQueue<Long>) client.quorate().queue("q", Codecs.longs()))
        .withSegmentWeight(segmentWeight);
  }
}
