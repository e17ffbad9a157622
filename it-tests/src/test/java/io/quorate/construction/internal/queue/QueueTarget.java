package io.quorate.construction.internal.queue;

import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.UnreadableState;
import io.quorate.construction.internal.type.queue.EncodedItems;
import io.quorate.construction.internal.type.queue.PendingSegmentWork;
import io.quorate.construction.internal.type.queue.QueueState;
import io.quorate.construction.internal.type.queue.QueueType;
import io.quorate.construction.internal.type.queue.Segment;
import io.quorate.construction.internal.type.queue.SegmentId;
import io.quorate.construction.internal.type.queue.SegmentPins;
import io.quorate.fuzz.FuzzTarget;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads the input as a segment or as a queue, and runs every operation on that. */
public final class QueueTarget implements FuzzTarget {
  private static final int SEGMENT_WEIGHT = 200;
  private static final long TOKEN = 7;
  private static final long VERSION = 100;

  @Override
  public List<byte[]> seeds() {
    List<ObjectState> states = new ArrayList<>();
    ObjectState state = ObjectState.absent(0);
    for (int version = 1; version <= 5; version++) {
      state = QueueType.offer(new byte[] {1, 2}, SEGMENT_WEIGHT).apply(state, version).state();
      states.add(state);
    }
    state = QueueType.take(1_000, null, item -> item).apply(state, TOKEN).state();
    PendingSegmentWork chores = QueueState.decodeOrEmpty(state).pendingWork();
    ObjectState sealed = QueueType.markDone(chores).apply(state, 8).state();
    states.add(state);
    states.add(SegmentPins.pin().apply(sealed, 9).state());
    states.add(chores.unsealed().get(0).seal().apply(ObjectState.absent(0), 1).state());
    return states.stream().map(ObjectState::bytes).toList();
  }

  @Override
  public boolean accepts(byte[] input) {
    boolean isSegment = readsSegment(new ObjectState(Segment.TYPE, input, 1));
    return readsQueue(new ObjectState(QueueState.TYPE, input, 1)) || isSegment;
  }

  private static boolean readsSegment(ObjectState state) {
    try {
      EncodedItems items =
          Segment.read(new SegmentId(1, 0)).apply(state, 2).result().orElseThrow().items();
      items.minus(0).plus(9, items.get(0));
      return true;
    } catch (UnreadableState refused) {
      return false;
    }
  }

  private static boolean readsQueue(ObjectState state) {
    QueueState root;
    try {
      root = QueueState.decodeOrEmpty(state);
    } catch (UnreadableState refused) {
      return false;
    }
    if (root.size() < 0 || root.ready() < 0) {
      throw new AssertionError("the queue has fewer than no items");
    }
    List<Operation<?>> operations =
        List.of(
            QueueType.offer(new byte[1], SEGMENT_WEIGHT),
            QueueType.take(0, null, item -> item),
            QueueType.take(1_000, null, item -> item),
            QueueType.renew(TOKEN),
            QueueType.acknowledge(TOKEN),
            QueueType.release(TOKEN),
            QueueType.expire(Set.of(TOKEN)),
            QueueType.markDone(root.pendingWork()),
            SegmentPins.pin());
    operations.forEach(operation -> run(operation, state));
    return true;
  }

  /** Items are decoded only when they are needed, so an operation may still refuse the state. */
  private static void run(Operation<?> operation, ObjectState state) {
    ObjectState next;
    try {
      next = operation.apply(state, VERSION).state();
    } catch (UnreadableState | LeaseNotHeld refused) {
      return;
    }
    QueueState.decodeOrEmpty(next);
  }
}
