package io.quorate.construction.internal.queue;

import io.quorate.construction.internal.types.NotHeld;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.Spoilt;
import io.quorate.construction.internal.types.State;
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
    List<State> states = new ArrayList<>();
    State state = State.absent(0);
    for (int version = 1; version <= 5; version++) {
      state = QueueType.offer(new byte[] {1, 2}, SEGMENT_WEIGHT).apply(state, version).state();
      states.add(state);
    }
    state = QueueType.take(1_000, null, item -> item).apply(state, TOKEN).state();
    Chores chores = Root.seenIn(state).chores();
    State sealed = QueueType.strikeOff(chores).apply(state, 8).state();
    states.add(state);
    states.add(Pins.pin().apply(sealed, 9).state());
    states.add(chores.unsealed().get(0).seal().apply(State.absent(0), 1).state());
    return states.stream().map(State::bytes).toList();
  }

  @Override
  public boolean accepts(byte[] input) {
    boolean isSegment = readsSegment(new State(Segment.TYPE, input, 1));
    return readsQueue(new State(Root.TYPE, input, 1)) || isSegment;
  }

  private static boolean readsSegment(State state) {
    try {
      Items items =
          Segment.read(new SegmentId(1, 0)).apply(state, 2).result().orElseThrow().items();
      items.minus(0).plus(9, items.get(0));
      return true;
    } catch (Spoilt refused) {
      return false;
    }
  }

  private static boolean readsQueue(State state) {
    Root root;
    try {
      root = Root.seenIn(state);
    } catch (Spoilt refused) {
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
            QueueType.strikeOff(root.chores()),
            Pins.pin());
    operations.forEach(operation -> run(operation, state));
    return true;
  }

  /** Items are decoded only when they are needed, so an operation may still refuse the state. */
  private static void run(Operation<?> operation, State state) {
    State next;
    try {
      next = operation.apply(state, VERSION).state();
    } catch (Spoilt | NotHeld refused) {
      return;
    }
    Root.seenIn(next);
  }
}
