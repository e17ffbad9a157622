package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.UnreadableObjectException;
import io.quorate.client.internal.queue.ReplicatedQueue;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** An object that a newer or a faulty client has stored fails only the calls on its own name. */
class UnreadableObjectTest extends Scenario {
  private static final byte[] LATER_FORMAT = {2, 0};

  private final SimClient client = client();
  private final Quorate quorate = client.quorate();
  private final KeyValue keys = quorate.keyValue();

  @Test
  void everyTypeFailsWithTheSameException() {
    store("proposal", LATER_FORMAT);
    for (String type : List.of("counter", "lock", "semaphore", "election", "queue")) {
      Operation<Boolean> damage =
          (state, version) -> Transition.to(new ObjectState(type, new byte[] {9}, version), true);
      world.get(client.client().admin().invoke(type, damage));
    }
    FifoQueue<Long> queue = quorate.queue("queue", Codecs.longs());
    List<Runnable> calls =
        List.of(
            () -> keys.get("proposal"),
            () -> keys.put("proposal", bytes("v")),
            () -> quorate.counter("counter").get(),
            () -> quorate.counter("counter").add(1),
            () -> quorate.lock("lock").acquire(),
            () -> quorate.semaphore("semaphore", 2).tryAcquire(),
            () -> quorate.election("election").leader(),
            () -> queue.offer(1L),
            queue::take,
            queue::size);
    for (Runnable call : calls) {
      assertThatThrownBy(call::run)
          .isInstanceOf(UnreadableObjectException.class)
          .hasMessageContaining("a format that this client cannot read");
    }
    var observation = quorate.election("election").observe(leader -> {});
    assertThatThrownBy(() -> world.get(observation.ended()))
        .hasCauseInstanceOf(UnreadableObjectException.class);
  }

  @Test
  void listingLeavesItOut() {
    keys.put("u/a", bytes("a"));
    keys.put("u/z", bytes("z"));
    store("u/m", LATER_FORMAT);
    assertThat(keys.list("u/").map(KeyValue.Entry::key)).containsExactly("u/a", "u/z");
  }

  @Test
  void watchOfAPrefixGoesOn() {
    keys.put("u/a", bytes("1"));
    store("u/m", LATER_FORMAT);
    RecordingListener listener = new RecordingListener();
    keys.watchPrefix("u/", listener);
    runMillis(100);
    assertThat(listener.takeEvents()).containsExactly("u/a=1", "current");

    store("u/a", LATER_FORMAT);
    keys.put("u/z", bytes("2"));
    runMillis(100);
    assertThat(listener.takeEvents()).containsExactly("u/z=2");

    AtomicInteger requests = new AtomicInteger();
    intercept(
        MessageInterceptor.observingRequests(
            (from, to, request) -> requests.addAndGet(from.equals(client.host()) ? 1 : 0)));
    runMillis(10_000);
    assertThat(requests).as("requests of the idle watch").hasValue(0);
  }

  @Test
  void watchOfTheKeyItselfEnds() {
    store("k", LATER_FORMAT);
    RecordingListener listener = new RecordingListener();
    keys.watch("k", listener);
    runMillis(100);
    assertThat(listener.takeEvents())
        .singleElement()
        .asString()
        .startsWith("UnreadableObjectException");
  }

  @Test
  void listingAcceptsItsCursorsAmongTheSegmentsOfAQueueWithTheLongestName() {
    String name = "p/m" + "m".repeat(Limits.MAX_NAME_BYTES - 3);
    FifoQueue<Long> queue =
        ((ReplicatedQueue<Long>) quorate.queue(name, Codecs.longs())).withSegmentWeight(1);
    LongStream.range(0, 300).forEach(queue::offer);
    keys.put("p/a", bytes("a"));
    keys.put("p/z", bytes("z"));
    assertThat(keys.list("p/", "", 1).next()).contains("p/a");

    // With a short timeout, a page ends wherever the listing is when half of that time is used up.
    Duration shortTimeout = timeOf(() -> keys.list("p/", "p/a", 1));
    KeyValue.Page page = quorate.withTimeout(shortTimeout).keyValue().list("p/", "p/a", 1);
    assertThat(page.next().orElseThrow()).hasSizeGreaterThan(Limits.MAX_NAME_BYTES);
    assertThat(keys.list("p/", page.next().orElseThrow(), 1).entries())
        .map(KeyValue.Entry::key)
        .containsExactly("p/z");
  }

  private void store(String name, byte[] proposal) {
    Stamp stamp = new Stamp(new Ticket(client.process().wallMicros() + 1, 7, 7), 1);
    Exchange write =
        Exchange.of(name, new Step.Write(CellKind.PROPOSAL, new Cell(stamp, proposal)));
    client
        .process()
        .execute(() -> client.client().context().replicas().send(write, stored -> {}, why -> {}));
    runMillis(10);
  }
}
