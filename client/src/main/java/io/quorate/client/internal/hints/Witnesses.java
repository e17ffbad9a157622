package io.quorate.client.internal.hints;

import io.quorate.client.internal.quorum.Alarm;
import io.quorate.client.internal.quorum.Replicas;
import io.quorate.client.internal.quorum.Subscription;
import io.quorate.client.internal.quorum.Wire;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.proto.internal.ReplicaProto;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The members that vouch for one name's proposal in their hints. Each says what it would answer to
 * a read, so a majority for one stamp shows it committed, and spares the read.
 */
final class Witnesses {
  private static final int PATIENCE_ROUND_TRIPS = 2;

  private final Loop loop;
  private final Replicas replicas;
  private final Consumer<Cell> onCommitted;
  private final Runnable onGiveUp;
  private final Alarm patience;

  /** The latest stamp from each seat. */
  private final Map<Integer, Stamp> vouched = new HashMap<>();

  private Stamp committed = Stamp.ZERO;
  private boolean awaited;

  Witnesses(Loop loop, Replicas replicas, Consumer<Cell> onCommitted, Runnable onGiveUp) {
    this.loop = loop;
    this.replicas = replicas;
    this.onCommitted = onCommitted;
    this.onGiveUp = onGiveUp;
    this.patience = new Alarm(loop, this::giveUp);
  }

  void hear(int seat, ReplicaProto.Hints hints, Subscription subscription) {
    for (ReplicaProto.Hint hint : hints.getHintsList()) {
      Cell proposal = hint.hasVouched() ? Wire.decode(hint.getVouched()) : Cell.EMPTY;
      if (!proposal.stamp().isAbove(committed)) {
        continue;
      }
      vouched.put(seat, proposal.stamp());
      awaited = !subscription.isMajority(seatsFor(proposal.stamp()));
      if (awaited) {
        patience.ringBy(loop.nanoTime() + PATIENCE_ROUND_TRIPS * replicas.roundTripNanos());
      } else {
        patience.cancel();
        committed = proposal.stamp();
        onCommitted.accept(proposal);
      }
    }
  }

  /** Whether a majority is likely to be complete before a read would be. */
  boolean areAwaited() {
    return awaited;
  }

  /** The seats may have changed hands. */
  void clear() {
    vouched.clear();
  }

  void close() {
    patience.cancel();
  }

  private int seatsFor(Stamp stamp) {
    int seats = 0;
    for (Map.Entry<Integer, Stamp> witness : vouched.entrySet()) {
      seats |= witness.getValue().equals(stamp) ? 1 << witness.getKey() : 0;
    }
    return seats;
  }

  private void giveUp() {
    awaited = false;
    onGiveUp.run();
  }
}
