package io.quorate.client.internal.queue;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.FifoQueue.Claim;
import io.quorate.client.internal.FakeCluster;
import io.quorate.client.internal.FakeCluster.TestCall;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.type.queue.QueueCommand;
import io.quorate.construction.internal.type.queue.QueueState;
import io.quorate.construction.internal.type.queue.QueueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Tests the batchers of offers and of takes, through the manager that makes them. */
class QueueManagerTest {
  private static final String NAME = "queue";

  /** So small that the root is full after a few offers, and most items lie in sealed segments. */
  private static final int SMALL_SEGMENT = 32;

  private final FakeCluster cluster = new FakeCluster();
  private final FakeCluster.Connection connection = cluster.connect();
  private final QueueManager consumer = managerOn(connection);
  private final QueueManager producer = managerOn(cluster.connect());

  @Test
  void offersKeepTheirOrderAcrossBatchesAndAFullRoot() {
    List<String> items = IntStream.range(0, 300).mapToObj(i -> "item " + i).toList();
    List<TestCall<Boolean>> offers =
        items.stream().map(item -> offer(item, SMALL_SEGMENT)).toList();
    cluster.run(4);
    // The root has refused most of the first batch.
    assertThat(size()).isBetween(1L, 100L);
    cluster.run(5000);
    assertThat(offers).allMatch(TestCall::result);

    List<TestCall<Optional<String>>> polls = items.stream().map(item -> take(0, 0)).toList();
    cluster.run(5000);
    assertThat(polls).map(poll -> poll.result().orElseThrow()).containsExactlyElementsOf(items);
    assertThat(cluster.isIdle()).isTrue();
  }

  @Test
  void anOfferThatIsAbortedBeforeItsBatchIsNotSent() {
    TestCall<Boolean> aborted = offer("a");
    offer("b");
    aborted.call.abort("cancelled");
    cluster.run(50);
    assertThat(aborted.outcome()).isEqualTo(new Outcome.NotApplied<>("cancelled"));
    assertThat(drain()).containsExactly("b");
  }

  @Test
  void waitingTakesAreServedOldestFirst() {
    TestCall<Optional<String>> first = take(0, 10_000);
    cluster.run(50);
    TestCall<Optional<String>> second = take(0, 10_000);
    cluster.run(50);
    offer("a");
    cluster.run(100);
    assertThat(first.result()).contains("a");
    assertThat(second.outcome()).isNull();

    offer("b");
    cluster.run(100);
    assertThat(second.result()).contains("b");
    assertThat(cluster.isIdle()).isTrue();
  }

  @Test
  void aWaitThatRunsOutAsksTheClusterBeforeItAnswersEmpty() {
    TestCall<Optional<String>> take = take(0, 100);
    cluster.run(50);
    connection.holdsRequests = true;
    cluster.run(200);
    assertThat(take.outcome()).isNull();

    connection.holdsRequests = false;
    cluster.run(50);
    assertThat(take.result()).isEmpty();
  }

  @Test
  void aWaitingTakeEndsAnOverdueClaimAndGetsItsItem() {
    offer("a");
    cluster.run(50);
    TestCall<Optional<String>> claim = take(200, 0);
    TestCall<Optional<String>> waiting = take(0, 10_000);
    cluster.run(200);
    assertThat(claim.result()).contains("a");
    assertThat(waiting.outcome()).isNull();
    cluster.run(100);
    assertThat(waiting.result()).contains("a");
  }

  @Test
  void aWatchThatIsDeniedFailsTheWaitingTakes() {
    TestCall<Optional<String>> take = take(0, 10_000);
    cluster.run(50);
    cluster.failWatches(new Outcome.Denied<>("no right"));
    assertThat(take.outcome()).isEqualTo(new Outcome.Denied<>("no right"));
  }

  @Test
  void anItemThatWasRemovedForAnAbortedTakeGoesBackToTheFront() {
    abortWhileTaking(0);
    assertThat(drain()).containsExactly("a", "b");
  }

  @Test
  void anItemThatWasClaimedForAnAbortedTakeIsReleased() {
    abortWhileTaking(60_000);
    assertThat(drain()).containsExactly("a", "b");
  }

  /** Aborts a take that has got the first of two items, but has not heard so yet. */
  private void abortWhileTaking(long leaseMillis) {
    offer("a");
    offer("b");
    cluster.run(50);
    connection.holdsProposalReplies = true;
    TestCall<Optional<String>> take = take(leaseMillis, 0);
    cluster.run(50);
    assertThat(QueueState.of(cluster.stateOf(NAME), 0).ready()).isEqualTo(1);
    take.call.abort("cancelled");
    connection.holdsProposalReplies = false;
  }

  private QueueManager managerOn(FakeCluster.Connection on) {
    return new QueueManager(cluster, on.participant, on, on.cleanups);
  }

  private TestCall<Boolean> offer(String item) {
    return offer(item, QueueType.SEGMENT_WEIGHT);
  }

  private TestCall<Boolean> offer(String item, int segmentWeight) {
    TestCall<Boolean> user = new TestCall<>();
    producer.offer(NAME, new QueueCommand.Offer(item.getBytes(UTF_8), segmentWeight), user.call);
    return user;
  }

  private TestCall<Optional<String>> take(long leaseMillis, long waitMillis) {
    TakeRequest<String, Optional<String>> request =
        new TakeRequest<>(
            MILLISECONDS.toNanos(leaseMillis),
            MILLISECONDS.toNanos(waitMillis),
            bytes -> new String(bytes, UTF_8),
            got -> got.map(Claim::item));
    TestCall<Optional<String>> user = new TestCall<>();
    consumer.take(NAME, request, user.call, null);
    return user;
  }

  /** Polls until the queue is empty. */
  private List<String> drain() {
    List<String> items = new ArrayList<>();
    while (true) {
      TestCall<Optional<String>> poll = take(0, 0);
      cluster.run(200);
      if (poll.result().isEmpty()) {
        return items;
      }
      items.add(poll.result().orElseThrow());
    }
  }

  private long size() {
    return QueueState.of(cluster.stateOf(NAME), 0).size();
  }
}
