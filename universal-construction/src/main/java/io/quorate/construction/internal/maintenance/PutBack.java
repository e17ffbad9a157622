package io.quorate.construction.internal.maintenance;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.queue.ClaimedItem;
import io.quorate.construction.internal.type.queue.EncodedItems;
import io.quorate.construction.internal.type.queue.QueueCommand;
import io.quorate.construction.internal.type.queue.QueueResult;
import io.quorate.construction.internal.type.queue.QueueType;
import io.quorate.construction.internal.type.queue.Segment;
import io.quorate.construction.internal.type.queue.SegmentId;
import io.quorate.construction.internal.type.queue.SegmentType;
import io.quorate.construction.internal.type.queue.TakeResult;
import java.util.function.Consumer;

/**
 * Returns an item that was taken for a user who had stopped waiting. A claimed item is released. A
 * removed one comes back as a {@link ClaimedItem} without a lease, which consumers take before all
 * younger items.
 *
 * <p>That record only points into a segment, and the item's old segment may be gone. So the item
 * gets a segment of its own, in three steps: reserve it in the root, seal it, and add the record.
 * The reservation is a pin, which keeps nodes from deleting the segment before the record exists.
 * If the client dies half-way, the pin runs out and the segment is deleted.
 */
public final class PutBack {
  /** For each step. The pin outlasts the two that follow it. */
  public static final long TIMEOUT_NANOS = QueueType.PIN_LEASE.toNanos() / 3;

  private final String queue;
  private final TakeResult.Item<?> item;
  private final BackgroundCalls calls;
  private final SegmentMaintainer segments;
  private final Consumer<Outcome<?>> then;

  private PutBack(
      String queue,
      TakeResult.Item<?> item,
      BackgroundCalls calls,
      SegmentMaintainer segments,
      Consumer<Outcome<?>> then) {
    this.queue = queue;
    this.item = item;
    this.calls = calls;
    this.segments = segments;
    this.then = then;
  }

  public static void start(
      String queue,
      TakeResult.Item<?> item,
      BackgroundCalls calls,
      SegmentMaintainer segments,
      Consumer<Outcome<?>> then) {
    PutBack putBack = new PutBack(queue, item, calls, segments, then);
    if (item.token() == 0) {
      putBack.reserve();
    } else {
      putBack.run(queue, new QueueCommand.Release(item.token()), putBack::finish);
    }
  }

  private void reserve() {
    run(queue, new QueueCommand.ReserveSegment(), reserved -> seal(reserved.result()));
  }

  private void seal(SegmentId id) {
    // The queue may have begun a new generation. Each offer raises the version, so a generation
    // plus a position orders the items of all generations. An older one's position is negative.
    long position = item.segment().id().generation() + item.claimed().position() - id.generation();
    byte[] bytes = item.segment().items().get(item.claimed().position());
    ClaimedItem claimed = new ClaimedItem(id.number(), position, item.claimed().deliveries(), null);
    run(
        id.nameIn(queue),
        new SegmentType.Seal(new Segment(id, EncodedItems.NONE.plus(position, bytes))),
        stored -> addClaimedItem(claimed));
  }

  private void addClaimedItem(ClaimedItem claimed) {
    run(queue, new QueueCommand.AddReserved(claimed), this::finish);
  }

  private void finish(QueueResult<Boolean> result) {
    segments.afterOperation(queue, result);
    then.accept(
        result.result()
            ? new Outcome.Success<>(true)
            : new Outcome.NotApplied<>("its pin ran out"));
  }

  private <R> void run(String name, Operation<R> operation, Consumer<R> next) {
    calls.run(name, operation, TIMEOUT_NANOS, outcome -> outcome.match(next, then::accept));
  }
}
