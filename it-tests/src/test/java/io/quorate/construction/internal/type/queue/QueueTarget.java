package io.quorate.construction.internal.type.queue;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.UnreadableState;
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
      state =
          new QueueCommand.Offer(new byte[] {1, 2}, SEGMENT_WEIGHT).apply(state, version).state();
      states.add(state);
    }
    state = new QueueCommand.Take(1_000, null).apply(state, TOKEN).state();
    PendingSegmentWork pending = QueueState.decodeIfQueue(state).pendingWork();
    ObjectState sealed = new QueueCommand.MarkDone(pending).apply(state, 8).state();
    states.add(state);
    states.add(new QueueCommand.ReserveSegment().apply(sealed, 9).state());
    states.add(
        new SegmentType.Seal(pending.unsealed().get(0)).apply(ObjectState.absent(0), 1).state());
    return states.stream().map(ObjectState::bytes).toList();
  }

  @Override
  public boolean accepts(byte[] input) {
    boolean isSegment = readsSegment(new ObjectState("queue-segment", input, 1));
    return readsQueue(new ObjectState(QueueType.NAME, input, 1)) || isSegment;
  }

  private static boolean readsSegment(ObjectState state) {
    try {
      EncodedItems items =
          new SegmentType.Read(new SegmentId(1, 0)).apply(state, 2).result().orElseThrow().items();
      items.minus(0).plus(9, items.get(0));
      return true;
    } catch (UnreadableState refused) {
      return false;
    }
  }

  private static boolean readsQueue(ObjectState state) {
    QueueState root;
    try {
      root = QueueState.decodeIfQueue(state);
    } catch (UnreadableState refused) {
      return false;
    }
    if (root.size() < 0 || root.ready() < 0) {
      throw new AssertionError("the queue has fewer than no items");
    }
    List<Operation<?>> operations =
        List.of(
            new QueueCommand.Offer(new byte[1], SEGMENT_WEIGHT),
            new QueueCommand.Take(0, null),
            new QueueCommand.Take(1_000, null),
            new QueueCommand.Renew(TOKEN),
            new QueueCommand.Acknowledge(TOKEN),
            new QueueCommand.Release(TOKEN),
            (Operation<Boolean>)
                (before, version) ->
                    Transition.to(
                        new QueueType()
                            .expireLeases(
                                before, Set.copyOf(new QueueType().leases(before)), version),
                        true),
            new QueueCommand.ReserveSegment(),
            new QueueCommand.MarkDone(root.pendingWork()));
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
    QueueState.decodeIfQueue(next);
  }
}
