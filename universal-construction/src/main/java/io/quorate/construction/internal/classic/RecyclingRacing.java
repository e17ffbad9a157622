package io.quorate.construction.internal.classic;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.consensus.AdaptiveCollect;
import io.quorate.primitives.consensus.RacingConsensus;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One process's handle on the paper's R, the racing that gives each lap its consensus object. Those
 * objects are kept in numbered <em>slots</em> and reused, so that k processes need only k + 1 of
 * them. A lap's number is the epoch in which it opens its slot. Wait-free, in O(k) steps.
 */
final class RecyclingRacing<S> {
  /* Why no slot is reopened while somebody may still write to it. A process pins a slot, THEN finds
   * its lap undecided, and only then writes. The slot is handed out again only by the decision of a
   * later lap, whose proposer saw the lap before its own decided, and THEN collected the pins.
   *
   * So the decisions in a slot only move forward, and reading one needs no pin: a process that comes
   * too late finds the decision of a later lap there, and catches up to that one instead. */

  private final Memory memory;
  private final Codec<LapDecision<S>> codec;
  private final long identity;
  private final AdaptiveCollect<RacingPosition> positions;
  private final Map<Integer, RecyclableMemory> slots = new HashMap<>();
  private RacingPosition published = new RacingPosition(Lap.NONE, RacingPosition.UNPINNED);

  /** The slot that this process would give to the lap after the one that it has pinned. */
  private int spareSlot;

  RecyclingRacing(Memory memory, Codec<LapDecision<S>> codec, long identity) {
    this.memory = memory;
    this.codec = codec;
    this.identity = identity;
    positions = new AdaptiveCollect<>(memory.scope("racing"), RacingPosition.CODEC, identity);
  }

  /** Enters a first lap. */
  RacingConsensus<LapDecision<S>> enter() {
    // This process may take over the place of one that left. Joining first ensures that the collect
    // sees the position stored there before this process overwrites it.
    positions.join();
    return enter(new RacingPosition(Lap.NONE, 0));
  }

  /** Leaves the lap that made this decision, and enters a later one. */
  RacingConsensus<LapDecision<S>> enter(LapDecision<S> decision) {
    return enter(decision.exit());
  }

  private RacingConsensus<LapDecision<S>> enter(RacingPosition next) {
    List<RacingPosition> all = positions.collect();
    Lap furthest =
        all.stream()
            .map(RacingPosition::left)
            .max(Comparator.comparingLong(Lap::number))
            .orElse(Lap.NONE);
    if (furthest.number() > next.left().number()) {
      return open(furthest); // Somebody has left it, so it is decided, and holds the state.
    }
    spareSlot = smallestUnpinned(all, next.pin());
    positions.store(next);
    published = next;
    return open(next.pinnedLap());
  }

  /** Returns this process's proposal for the lap that it is in, which must be undecided. */
  LapDecision<S> proposal(S state) {
    return new LapDecision<>(new RacingPosition(published.pinnedLap(), spareSlot), identity, state);
  }

  /** Gives up the pin, and this process's place in the collect. */
  void leave() {
    if (published.pin() != RacingPosition.UNPINNED) {
      positions.store(published.unpinned());
    }
    positions.leave();
  }

  private int smallestUnpinned(List<RacingPosition> all, int newPin) {
    BitSet pinned = new BitSet();
    pinned.set(newPin);
    List<RacingPosition> others = new ArrayList<>(all);
    others.remove(published);
    others.stream().mapToInt(RacingPosition::pin).filter(pin -> pin >= 0).forEach(pinned::set);
    return pinned.nextClearBit(0);
  }

  private RacingConsensus<LapDecision<S>> open(Lap lap) {
    RecyclableMemory slot =
        slots.computeIfAbsent(
            lap.slot(), index -> new RecyclableMemory(memory.scope("slot/" + index)));
    return new RacingConsensus<>(slot.open(lap.number()), codec, identity);
  }
}
